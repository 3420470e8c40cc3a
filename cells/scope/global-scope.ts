import { runInThisContext } from "node:vm";
import type { Linker } from "../run/compiler.js";
import type { CellFunction } from "../run/evaluator.js";
import { PREFIX } from "../runtime-names.js";
import type { CompiledCell } from "../transform/compile-cell.js";
import { ENVIRONMENT_NAMES, Scope } from "./scope.js";

type Evaluate = (code: string) => unknown;

/** Strict, so that V8 can still resolve names when it compiles. `arguments` adds no name. */
const EVALUATE = '(function () { "use strict"; return eval(arguments[0]); })';

/**
 * Keeps the cells' variables on the global object, so older functions see a redeclared value.
 * A name that Node defines, such as `fetch` or `File`, is kept in a function scope around the cells
 * instead, so that libraries keep the real one.
 */
export class GlobalScope extends Scope implements Linker {
  readonly #builtIns = new Set(Object.getOwnPropertyNames(globalThis));
  readonly #shadowed = new Set<string>();
  #evaluate: Evaluate = runInThisContext(EVALUATE);

  /** `extras` are variables that cells can see, and libraries cannot. */
  constructor(extras: Record<string, unknown>) {
    super(globalThis);
    for (const [name, value] of Object.entries(extras)) {
      this.#builtIns.add(name);
      this.#shadow(name, value);
    }
  }

  link({ code, names, maps }: CompiledCell, url: string): ReturnType<Linker["link"]> {
    const create = (): CellFunction => {
      for (const name of names) {
        if (this.#builtIns.has(name) && !this.#shadowed.has(name))
          this.#shadow(name, Reflect.get(globalThis, name));
      }
      return this.#evaluate(`${code}\n//# sourceURL=${url}`) as CellFunction;
    };
    return { create, maps };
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
      (name) => !name.startsWith(PREFIX),
    );
  }

  /** The value of `name`, if it can be read without running the user's code. */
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
