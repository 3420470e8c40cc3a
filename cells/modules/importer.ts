import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isFrame } from "../errors/stack-traces.js";
import type { Scope } from "../scope/global-scope.js";
import type { ImportedName } from "../transform/imports.js";
import { cellRequire } from "./cell-require.js";
import { CELL_IMPORT, type CellImport, isOurs, withOurHtml } from "./protocol.js";
import { registerHooks } from "./register-hooks.js";
import { RequireCache } from "./require-cache.js";

export type Namespace = Record<string, unknown>;

/** Counts the imports of all importers, since one set of hooks serves them. */
let serial = 0;

/** Node cannot list every export of a CommonJS module, and JSON has a default export alone. */
export function holderOf(name: string, namespace: Namespace): Namespace | undefined {
  if (name in namespace) return namespace;
  const fallback = Object(namespace.default);
  return Object.hasOwn(fallback, name) ? fallback : undefined;
}

/** So that `import * as _ from "lodash"` has the members that its types promise. */
export function withAllExports(namespace: Namespace): Namespace {
  const all = namespace.default as Namespace;
  const isList = Array.isArray(all) || ArrayBuffer.isView(all) || Object(all) !== all;
  const unlisted = isList
    ? []
    : Object.keys(all).filter((name) => !(name in namespace) && name !== "then");
  if (unlisted.length === 0) return namespace;
  const whole: Namespace = Object.assign(Object.create(null), namespace);
  for (const name of unlisted)
    Object.defineProperty(whole, name, { get: () => all[name], enumerable: true });
  return whole;
}

export function bindImports(
  specifier: string,
  namespace: Namespace,
  names: ImportedName[],
  scope: Pick<Scope, "bind" | "isBuiltIn">,
): void {
  for (const { local, imported, mayBeType } of names) {
    if (imported === undefined) {
      scope.bind(local, () => namespace, false);
      continue;
    }
    const holder = holderOf(imported, namespace);
    const missing = (): never => {
      throw new SyntaxError(`[cellwire] "${specifier}" has no export named "${imported}".`);
    };
    // Reading through a getter would slow calls, and functions are hardly ever exported anew.
    if (holder)
      scope.bind(
        local,
        () => holder[imported],
        holder === namespace && typeof holder[imported] !== "function",
      );
    else if (!mayBeType) missing();
    else if (!scope.isBuiltIn(local)) scope.bind(local, missing, true);
  }
}

/** Imports modules as if cells were a file in the notebook's folder. */
export class Importer {
  readonly meta: {
    url: string;
    dirname: string;
    filename: string;
    resolve(specifier: string): string;
  };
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

  async import(specifier: string): Promise<Namespace> {
    const caller = new Error();
    try {
      return await (isBuiltin(specifier) || isOurs(specifier)
        ? this.#importFixed(specifier)
        : this.#importAnew(specifier));
    } catch (error) {
      throw withFramesOf(caller, error);
    }
  }

  /** The namespace is boxed, since a module that exports `then` would be taken for a promise. */
  async link(specifier: string, names: ImportedName[], scope: Scope): Promise<[Namespace]> {
    const namespace = await this.import(specifier);
    bindImports(specifier, namespace, names, scope);
    return [namespace];
  }

  /** These need no hooks, which would cost a thread in every notebook before Node 26. */
  #importFixed(specifier: string): Promise<Namespace> {
    const loading = this.#fixed.get(specifier) ?? import(withOurHtml(specifier));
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

/** An error from loading has no frame of the cell that asked for the module. */
export function withFramesOf(caller: Error, error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const stack = String(error.stack);
  const frames = String(caller.stack)
    .split("\n")
    .filter((line) => isFrame(line) && !stack.includes(line));
  Reflect.defineProperty(error, "stack", {
    value: [stack, ...frames].join("\n"),
    writable: true,
    configurable: true,
  });
  return error;
}
