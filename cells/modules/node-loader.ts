/** Loads modules with Node's own loader, extended by the hooks in module-hooks.ts. */
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ownedBy } from "../context.js";
import { cellRequire } from "./cell-require.js";
import { type Loader, type Namespace, withAllExports } from "./loader.js";
import { CELL_IMPORT, type CellImport, forNotebookCode, isOurs } from "./protocol.js";
import { registerHooks } from "./register-hooks.js";
import { RequireCache } from "./require-cache.js";

/** Counts the imports of all loaders, since one set of hooks serves them. */
let serial = 0;

export class NodeLoader implements Loader {
  readonly meta: Loader["meta"];
  readonly require: NodeJS.Require;
  readonly #fixed = new Map<string, Promise<Namespace>>();
  readonly #requireCache = new RequireCache(createRequire(import.meta.url).cache);
  readonly #failed: number[] = [];

  constructor(folder: string) {
    const filename = join(folder, "[cell].tsx");
    const resolve = (specifier: string): string => import.meta.resolve(this.#wrap(specifier));
    this.meta = { url: pathToFileURL(filename).href, dirname: folder, filename, resolve };
    this.require = cellRequire(this.meta.url, this.#requireCache);
  }

  /** A package loads only once, so what it starts as it loads does not belong to the cell. */
  async import(specifier: string): Promise<[Namespace]> {
    const isFixed = isBuiltin(specifier) || isOurs(specifier);
    const load = (): Promise<Namespace> =>
      isFixed ? this.#importFixed(specifier) : this.#importAnew(specifier);
    return [await ownedBy(undefined, load)];
  }

  /** These need no hooks, which would cost a thread in every notebook before Node 26. */
  #importFixed(specifier: string): Promise<Namespace> {
    const loading = this.#fixed.get(specifier) ?? import(forNotebookCode(specifier));
    this.#fixed.set(specifier, loading);
    return loading;
  }

  async #importAnew(specifier: string): Promise<Namespace> {
    const wrapped = this.#wrap(specifier);
    const attempt = serial;
    try {
      const namespace: Namespace = await import(wrapped);
      const isCommonJs = "default" in namespace && this.#requireCache.isExports(namespace.default);
      return isCommonJs ? withAllExports(namespace) : namespace;
    } catch (error) {
      this.#failed.push(attempt);
      throw error;
    } finally {
      this.#requireCache.noteLoaded();
    }
  }

  #wrap(specifier: string): string {
    if (serial === 0) registerHooks();
    this.#requireCache.forgetEdited();
    const request: CellImport = {
      specifier,
      parentURL: this.meta.url,
      serial: ++serial,
      failed: this.#failed.splice(0),
      edited: this.#requireCache.takeForgotten(),
    };
    return CELL_IMPORT + JSON.stringify(request);
  }
}
