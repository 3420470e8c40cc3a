/** A notebook as it was when it was loaded: compiled, and with its Markdown drawn. */
import { statSync } from "node:fs";
import { basename } from "node:path";
import { loadProgram, type Program } from "../engine/index.js";
import { cellHtml } from "../page/document.js";
import { type Image, markdownCellHtml, summaryOf } from "../page/markdown-cell.js";
import { hashOf } from "./assets.js";
import { log } from "./log.js";
import { type PageRequest, ServedSession } from "./served-session.js";

export function nameOf(path: string): string {
  return basename(path).replace(/\.ipynb$/i, "");
}

export class App {
  readonly title: string;
  /** In order: a Markdown cell's HTML, or a code cell's index. */
  readonly cells: (string | number)[];
  /** Those that its Markdown names, by the hashes in their URLs. No other file is ever served. */
  readonly images: Map<string, Image> = new Map();
  #program: Program;
  #readAt: number;
  #shared: ServedSession | undefined;

  private constructor(program: Program, readAt: number, imagesUrl: string) {
    this.#program = program;
    this.#readAt = readAt;
    const { cells } = program.notebook;
    this.title = summaryOf(cells).title ?? nameOf(program.path);
    const options = {
      folder: program.folder,
      imageUrl: (image: Image): string => {
        const hash = hashOf(image.bytes);
        this.images.set(hash, image);
        return imagesUrl + hash;
      },
      linkUrl: (href: string): string => href.replace(/^([^?#]*)\.ipynb(?=$|[?#])/, "$1"),
      warn: (text: string): void => log(`${basename(program.path)}: ${text}`),
    };
    this.cells = cells.flatMap<string | number>((cell, index) => {
      if (cell.cell_type !== "markdown") return cell.cell_type === "code" ? index : [];
      return cellHtml(index, [{ html: markdownCellHtml(cell, options) }]);
    });
  }

  static async load(path: string, imagesUrl: string, graceMs: number): Promise<App> {
    const readAt = Date.now();
    return new App(await loadProgram(path, { graceMs }), readAt, imagesUrl);
  }

  start(request: PageRequest, uploadBytes: number): ServedSession {
    return new ServedSession(this.#program, request, uploadBytes);
  }

  /** The one session of `--shared`. */
  shared(uploadBytes: number): ServedSession {
    if (!this.#shared || this.#shared.ending)
      this.#shared = new ServedSession(this.#program, undefined, uploadBytes);
    return this.#shared;
  }

  /** Whether the notebook, a file that it imported or an image has been saved since last asked. */
  wasSaved(): boolean {
    const [since, now] = [this.#readAt, Date.now()];
    const images = [...this.images.values()].flatMap(({ path }) => path ?? []);
    // Unlike the time of modification, the time of change moves when an older file is put back.
    const times = [this.#program.path, ...this.#program.files, ...images]
      .map((path) => Math.floor(statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0))
      .filter((time) => time > since && time <= now);
    this.#readAt = Math.max(since, ...times);
    return times.length > 0;
  }

  close(): Promise<void> {
    return this.#program.close();
  }
}
