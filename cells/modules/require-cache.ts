import { pathToFileURL } from "node:url";
import { fileStamp } from "./file-stamp.js";
import { isLocal } from "./protocol.js";

/** Keeps local CommonJS files fresh. Node caches them by path, whatever their URL says. */
export class RequireCache {
  readonly #cache: NodeJS.Dict<NodeJS.Module>;
  readonly #stamps = new Map<string, string>();
  readonly #forgotten = new Set<string>();

  constructor(cache: NodeJS.Dict<NodeJS.Module>) {
    this.#cache = cache;
  }

  noteLoaded(): void {
    for (const path of Object.keys(this.#cache)) {
      if (this.#stamps.has(path) || path.includes("node_modules") || path.endsWith(".node"))
        continue;
      if (isLocal(pathToFileURL(path).href)) this.#stamps.set(path, fileStamp(path));
    }
  }

  /** Whether `value` is the `module.exports` of some CommonJS module. */
  isExports(value: unknown): boolean {
    return Object.values(this.#cache).some((module) => module?.exports === value);
  }

  /** The files forgotten since the last call. */
  takeForgotten(): string[] {
    const paths = [...this.#forgotten];
    this.#forgotten.clear();
    return paths;
  }

  /** Forgets the files that were edited, and those that required them. */
  forgetEdited(): void {
    const stale = new Set(
      [...this.#stamps].filter(([path, stamp]) => fileStamp(path) !== stamp).map(([path]) => path),
    );
    for (const path of stale) {
      for (const other of this.#stamps.keys()) {
        if (this.#cache[other]?.children.some((child) => child.filename === path)) stale.add(other);
      }
    }
    for (const path of stale) {
      delete this.#cache[path];
      this.#stamps.delete(path);
      this.#forgotten.add(path);
    }
  }
}
