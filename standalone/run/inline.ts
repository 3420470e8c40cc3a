/** Puts into a page what it would otherwise ask a kernel or a server for. */
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ORIGIN } from "../../server/app.js";
import {
  applyEdits,
  type Edit,
  openingTag,
  type Tag,
  tagsOf,
} from "../../widget/output/edit-html.js";
import {
  isAbsolute,
  isRootRelative,
  KERNEL_HREF,
  KERNEL_SRC,
  MEDIA_TAGS,
  NOTICE_CLASS,
  OUTPUT,
  OUTPUT_URL,
} from "../../widget/protocol/markup.js";
import { mediaTypeOf } from "../page/media-types.js";
import type { Job } from "./job.js";
import type { Resource } from "./messages.js";

const MAX_MEGABYTES = 50;

export class Inliner {
  readonly #job: Job;
  readonly #warn: (text: string) => void;
  readonly #found = new Map<string, Promise<Resource | undefined>>();

  constructor(job: Job, warn: (text: string) => void) {
    this.#job = job;
    this.#warn = warn;
  }

  /** From a route, or else from a file. What is not to be had is named in a warning. */
  resource(url: string, route: string | undefined): Promise<Resource | undefined> {
    const key = route ?? url;
    if (!this.#found.has(key)) this.#found.set(key, this.#find(url, route));
    return this.#found.get(key) as Promise<Resource | undefined>;
  }

  /** Also drops each output's notice that it has no kernel, which this page can never have. */
  async inline(html: string): Promise<string> {
    const edits: Edit[] = [];
    let base = "/";
    for (const tag of tagsOf(html)) {
      const { name, attributes, start, contentStart, end } = tag;
      if (OUTPUT in attributes) base = attributes[OUTPUT_URL] ?? "/";
      if (attributes.class === NOTICE_CLASS) edits.push({ start, end, text: "" });
      const changes = await this.#changesTo(tag, base);
      if (!changes) continue;
      edits.push({
        start,
        end: contentStart,
        text: openingTag(name, { ...attributes, ...changes }),
      });
    }
    return applyEdits(html, edits);
  }

  async #changesTo(
    { name, attributes }: Tag,
    base: string,
  ): Promise<Record<string, string | undefined> | undefined> {
    // With no runtime to take it, a form would load the page again.
    if (OUTPUT in attributes && attributes.onclick) {
      return {
        onclick: undefined,
        oninput: undefined,
        onchange: undefined,
        onsubmit: "return false",
      };
    }
    const isDownload = KERNEL_HREF in attributes && "download" in attributes;
    if (!isDownload && !MEDIA_TAGS.includes(name)) return undefined;
    const [plain, marked] = isDownload ? ["href", KERNEL_HREF] : ["src", KERNEL_SRC];
    const url = attributes[marked] ?? attributes[plain];
    if (!url || (!(marked in attributes) && isAbsolute(url))) return undefined;
    // A later cell may have added the route.
    const mayBeRoute = marked in attributes || isRootRelative(url);
    const route = mayBeRoute ? new URL(url, ORIGIN + base).href : undefined;
    const found = await this.resource(url, route);
    if (!found) return undefined;
    const type = found.type.replace(/[\s,]/g, "");
    const data = `data:${type};base64,${Buffer.from(found.bytes).toString("base64")}`;
    return { [marked]: undefined, [plain]: data };
  }

  async #find(url: string, route: string | undefined): Promise<Resource | undefined> {
    const answer = route === undefined ? undefined : await this.#job.fetch({ url: route });
    const found = answer instanceof Error || !answer ? await this.#file(url) : answer;
    if (found && found.bytes.length <= MAX_MEGABYTES * 1e6) return found;
    const missing = `no file of at most ${MAX_MEGABYTES} MB and of a known type has that path`;
    const cause = found ? `it is over ${MAX_MEGABYTES} MB` : (Object(answer).message ?? missing);
    this.#warn(`The page goes without ${url}: ${cause}.`);
    return undefined;
  }

  async #file(url: string): Promise<Resource | undefined> {
    try {
      const folder = pathToFileURL(join(this.#job.folder, "/"));
      const path = fileURLToPath(new URL(url.replace(/^\//, ""), folder));
      // An address may come from data, and must not put any file at all into a page that is sent on.
      const type = mediaTypeOf(path);
      // TypeScript's extensions are also those of video/mp2t.
      if (!/^(image|audio|video)\/(?!mp2t)|^text\/(css|javascript)/.test(type)) return undefined;
      const stats = await stat(path);
      if (!stats.isFile() || stats.size > MAX_MEGABYTES * 1e6) return undefined;
      return { type, bytes: await readFile(path) };
    } catch {
      return undefined;
    }
  }
}
