/** The page's scripts: read once, and named so that a browser may keep them for ever. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

export type Encoding = "br" | "gzip";

export const KEEP_FOR_EVER = "max-age=31536000, immutable";

export function accepts(header: string | undefined, encoding: Encoding): boolean {
  return new RegExp(`\\b${encoding}\\b(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))`).test(header ?? "");
}

export function hashOf(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("base64url").slice(0, 16);
}

function read(name: string): Buffer<ArrayBuffer> {
  return readFileSync(new URL(`./browser/web/${name}`, import.meta.url));
}

export class Assets {
  #main = { plain: read("main.js"), br: read("main.js.br"), gzip: read("main.js.gzip") };
  /** Differs between builds. */
  readonly mainPath: string = `assets/${hashOf(this.#main.plain)}/main.js`;
  /** For the page's head, where it runs before anything can be clicked. */
  readonly earlyScript: string = String(read("early.js")).trim();

  mainScript(acceptEncoding: string | undefined): Response {
    const encoding = (["br", "gzip"] as const).find((one) => accepts(acceptEncoding, one));
    return new Response(this.#main[encoding ?? "plain"], {
      headers: {
        "content-type": "text/javascript; charset=utf-8",
        "cache-control": `public, ${KEEP_FOR_EVER}`,
        vary: "accept-encoding",
        ...(encoding && { "content-encoding": encoding }),
      },
    });
  }
}
