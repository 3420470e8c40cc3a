import { runInThisContext } from "node:vm";
import { Variables } from "./variables.js";

type Evaluate = (code: string) => unknown;

/** Strict, so that V8 can still resolve names when it compiles. `arguments` adds no name. */
const EVALUATE = '(function () { "use strict"; return eval(arguments[0]); })';

/** Libraries test for these globals to learn whether they are in a browser, a worker or a bundle. */
export const ENVIRONMENT_NAMES =
  /^(window|document|self|navigator|location|localStorage|importScripts|define|module|exports|Deno|Bun)$/;

/**
 * The variables that cells share. They are properties of the global object, so any of them can be
 * declared again and older functions see the new value. A name that Node itself defines, such as
 * `fetch` or `File`, lives in a scope around the cells instead, and libraries keep the real one.
 */
export class Scope extends Variables {
  readonly #builtIns = new Set(Object.getOwnPropertyNames(globalThis));
  readonly #shadowed = new Set<string>();
  #evaluate: Evaluate = runInThisContext(EVALUATE);

  /** `extras` are seen by cells alone. */
  constructor(extras: Record<string, unknown>) {
    super(globalThis);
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

  override declare(names: string[]): void {
    super.declare(names.filter((name) => !this.#shadowed.has(name)));
  }

  override bind(name: string, read: () => unknown, live: boolean): void {
    if (!this.#shadowed.has(name)) super.bind(name, read, live);
    else {
      const assign = this.#evaluate(`(function () { ${name} = arguments[0]; })`);
      (assign as (value: unknown) => void)(read());
    }
  }

  /** Whether `name` is a global that a cell may assign to. */
  isPlainVariable(name: string): boolean {
    return !this.#builtIns.has(name) && this.own(name)?.writable === true;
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
      return this.liveImports.has(name) ? this.liveImports.get(name)?.() : this.own(name)?.value;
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
