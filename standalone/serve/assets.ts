/** The page's scripts: read and compressed once, and named so that a browser may keep them for ever. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";

export type Encoding = "br" | "gzip";

export const KEEP_FOR_EVER = "max-age=31536000, immutable";

const COMPRESSORS: Record<Encoding, (bytes: Buffer) => Promise<Buffer>> = {
  br: (bytes) =>
    promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } }),
  gzip: (bytes) => promisify(gzip)(bytes, { level: 9 }),
};

export function accepts(header: string | undefined, encoding: Encoding): boolean {
  return new RegExp(`\\b${encoding}\\b(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))`).test(header ?? "");
}

export function hashOf(...contents: Buffer[]): string {
  const hash = contents.reduce((all, bytes) => all.update(bytes), createHash("sha256"));
  return hash.digest("base64url").slice(0, 16);
}

export class Assets {
  /** Differs between builds. */
  readonly version: string;
  /** For the page's head, where it runs before anything can be clicked. */
  readonly earlyScript: string;
  #files = new Map<string, Buffer>();
  #compressed = new Map<string, Promise<Buffer>>();

  constructor() {
    const folder = new URL("./browser/web/", import.meta.url);
    for (const name of readdirSync(folder))
      this.#files.set(name, readFileSync(new URL(name, folder)));
    this.version = hashOf(...this.#files.values());
    this.earlyScript = String(this.#files.get("early.js")).trim();
  }

  async respond(name: string, acceptEncoding: string | undefined): Promise<Response | undefined> {
    let bytes = this.#files.get(name);
    if (!bytes) return undefined;
    const encoding = (["br", "gzip"] as const).find((one) => accepts(acceptEncoding, one));
    if (encoding) {
      const key = `${encoding} ${name}`;
      if (!this.#compressed.has(key)) this.#compressed.set(key, COMPRESSORS[encoding](bytes));
      bytes = await this.#compressed.get(key);
    }
    return new Response(bytes as Uint8Array<ArrayBuffer>, {
      headers: {
        "content-type": "text/javascript; charset=utf-8",
        "cache-control": `public, ${KEEP_FOR_EVER}`,
        vary: "accept-encoding",
        ...(encoding && { "content-encoding": encoding }),
      },
    });
  }
}
