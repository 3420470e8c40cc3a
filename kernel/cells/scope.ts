import { runInThisContext } from "node:vm";

type Evaluate = (code: string) => unknown;

/** Strict, so that V8 can still resolve names when it compiles. `arguments` adds no name. */
const EVALUATE = '(function () { "use strict"; return eval(arguments[0]); })';

/** Libraries test for these globals to learn whether they are in a browser, a worker or a bundle. */
const ENVIRONMENT_NAMES =
  /^(window|document|self|navigator|location|localStorage|importScripts|define|module|exports|Deno|Bun)$/;

function ownGlobal(name: string): PropertyDescriptor | undefined {
  return Object.getOwnPropertyDescriptor(globalThis, name);
}

function setGlobal(name: string, descriptor: PropertyDescriptor): void {
  Object.defineProperty(globalThis, name, { configurable: true, enumerable: true, ...descriptor });
}

/**
 * The variables that cells share. They are properties of the global object, so any of them can be
 * declared again and older functions see the new value. A name that Node itself defines, such as
 * `fetch` or `File`, lives in a scope around the cells instead, and libraries keep the real one.
 */
export class Scope {
  readonly #builtIns = new Set(Object.getOwnPropertyNames(globalThis));
  readonly #shadowed = new Set<string>();
  readonly #liveImports = new Map<string, () => unknown>();
  /** The names of a declaration that has not finished, and what they were before. */
  readonly #unfinished = new Map<string, PropertyDescriptor | undefined>();
  #evaluate: Evaluate = runInThisContext(EVALUATE);

  /** `extras` are seen by cells alone. */
  constructor(extras: Record<string, unknown>) {
    for (const [name, value] of Object.entries(extras)) {
      this.#builtIns.add(name);
      this.#shadow(name, value);
    }
  }

  /** Evaluates `code`, which declares `names`. */
  evaluate(code: string, names: Iterable<string>): unknown {
    for (const name of names) {
      if (this.#builtIns.has(name) && !this.#shadowed.has(name))
        this.#shadow(name, Reflect.get(globalThis, name));
    }
    return this.#evaluate(code);
  }

  /** Treats `name` as one of Node's, if libraries would be misled by a global of that name. */
  keepFromLibraries(name: string): void {
    if (ENVIRONMENT_NAMES.test(name)) this.#builtIns.add(name);
  }

  /** Makes `names` assignable. They keep their values, so `const n = n + 1` works. */
  declare(names: string[]): void {
    for (const name of names) {
      if (this.#shadowed.has(name)) continue;
      const before = ownGlobal(name);
      this.#unfinished.set(name, before);
      if (!before?.writable) setGlobal(name, { value: before?.value, writable: true });
    }
  }

  /** Ends the declarations begun with `declare`. */
  finish(constant: boolean): void {
    for (const name of this.#unfinished.keys()) {
      this.#liveImports.delete(name);
      if (constant) setGlobal(name, { writable: false });
    }
    this.#unfinished.clear();
  }

  /** Takes back a declaration whose value threw. */
  abandon(): void {
    for (const [name, before] of this.#unfinished) {
      if (ownGlobal(name)?.value !== before?.value) continue;
      if (before) setGlobal(name, before);
      else Reflect.deleteProperty(globalThis, name);
    }
    this.#unfinished.clear();
  }

  /** Binds an import. If `live`, it is read anew on each use, as an exported `let` may change. */
  bind(name: string, read: () => unknown, live: boolean): void {
    this.#liveImports.delete(name);
    if (this.#shadowed.has(name)) {
      (this.#evaluate(`(function () { ${name} = arguments[0]; })`) as (value: unknown) => void)(
        read(),
      );
    } else if (live) {
      this.#liveImports.set(name, read);
      setGlobal(name, { get: read, set: undefined });
    } else setGlobal(name, { value: read(), writable: false });
  }

  /** Gives `name` a changing value, until the user declares or assigns that name. */
  offer(name: string, read: () => unknown): void {
    const take = (value: unknown): void => {
      this.#liveImports.delete(name);
      setGlobal(name, { value, writable: true });
    };
    this.#liveImports.set(name, read);
    setGlobal(name, { get: read, set: take, enumerable: false });
  }

  /** Whether `name` is a global that a cell may assign to. */
  isPlainVariable(name: string): boolean {
    return !this.#builtIns.has(name) && ownGlobal(name)?.writable === true;
  }

  isBuiltIn(name: string): boolean {
    return this.#builtIns.has(name);
  }

  names(): string[] {
    return [...this.#shadowed, ...Object.getOwnPropertyNames(globalThis)].filter(
      (name) => !name.startsWith("__cellwire"),
    );
  }

  /** The value of `name`, if it can be had without running the user's code. */
  peek(name: string): unknown {
    if (this.#shadowed.has(name)) return this.#evaluate(name);
    try {
      return this.#liveImports.has(name) ? this.#liveImports.get(name)?.() : ownGlobal(name)?.value;
    } catch {
      return undefined;
    }
  }

  #shadow(name: string, value: unknown): void {
    const enclose = this.#evaluate(`(function (${name}) { return ${EVALUATE}; })`);
    this.#evaluate = (enclose as (value: unknown) => Evaluate)(value);
    this.#shadowed.add(name);
  }
}
