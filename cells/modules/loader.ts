/** The interface of a module loader, and the rules for imports that both loaders follow. */
import { isFrame } from "../errors/stack-traces.js";
import type { Scope } from "../scope/scope.js";
import type { ImportedName } from "../transform/imports.js";

export type Namespace = Record<string, unknown>;

/** Loads modules for cells, as if the cells were a file in the notebook's folder. */
export interface Loader {
  readonly meta: { url: string; dirname: string; filename: string; resolve(name: string): string };
  readonly require: NodeJS.Require;
  /** The namespace is in an array, since one that exports `then` would be taken for a promise. */
  import(specifier: string): Promise<[Namespace]>;
}

export function missingExport(specifier: string, name: string): SyntaxError {
  return new SyntaxError(`[cellwire] "${specifier}" has no export named "${name}".`);
}

/** Node cannot list every export of a CommonJS module, and JSON has a default export alone. */
export function holderOf(name: string, namespace: Namespace): Namespace | undefined {
  if (name in namespace) return namespace;
  const fallback = Object(namespace.default);
  return Object.hasOwn(fallback, name) ? fallback : undefined;
}

/** Adds the exports that Node could not list, so that `import * as _ from "lodash"` works. */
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
  scope: Scope,
): void {
  for (const { local, imported, mayBeType } of names) {
    if (imported === undefined) {
      scope.bind(local, () => namespace, false);
      continue;
    }
    const holder = holderOf(imported, namespace);
    const missing = (): never => {
      throw missingExport(specifier, imported);
    };
    // Reading through a getter would slow calls, and an exported function is rarely reassigned.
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

/** Adds the importing cell's stack frames to an error from loading, which has none of them. */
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

export function parseJsonFile(source: string, path: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    throw new SyntaxError(`[cellwire] ${path} is not valid JSON: ${(error as Error).message}`);
  }
}
