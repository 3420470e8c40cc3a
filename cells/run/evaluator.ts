/** Evaluates prepared cells, given a scope for their variables and a loader for their imports. */
import { isPromise } from "node:util/types";
import { bindImports, type Loader, type Namespace, withFramesOf } from "../modules/loader.js";
import { Results } from "../scope/results.js";
import type { Scope } from "../scope/scope.js";
import type { ImportedName } from "../transform/imports.js";
import type { CellRun } from "./cell-run.js";
import type { PreparedCell } from "./compiler.js";
import { Interrupted } from "./guards.js";
import { startTiming } from "./timing.js";

/** What a compiled cell calls. */
interface CellRuntime {
  scope: Scope;
  meta: object;
  import(specifier: unknown): Promise<unknown>;
  /** Does the work of an import declaration. */
  link(specifier: string, names: ImportedName[]): Promise<[Namespace]>;
}

export type CellFunction = (runtime: CellRuntime) => Promise<[unknown] | undefined>;

export class Evaluator {
  readonly #results = new Results();
  readonly #runtime: CellRuntime;

  constructor(scope: Scope, loader: Loader) {
    scope.offer("_", () => this.#results.latest);
    scope.offer("Out", () => this.#results.byCount);
    async function load(specifier: string): Promise<[Namespace]> {
      const caller = new Error();
      try {
        return await loader.import(specifier);
      } catch (error) {
        throw withFramesOf(caller, error);
      }
    }
    this.#runtime = {
      scope,
      meta: loader.meta,
      import: async (specifier) => (await load(String(specifier)))[0],
      async link(specifier, names): Promise<[Namespace]> {
        const loaded = await load(specifier);
        bindImports(specifier, loaded[0], names, scope);
        return loaded;
      },
    };
  }

  /** Resolves to `[result]`. With `keepsResult`, later cells can read it as `_` and in `Out`. */
  async evaluate(cell: PreparedCell, run: CellRun, keepsResult: boolean): Promise<[unknown]> {
    const { scope } = this.#runtime;
    await cell.check();
    if (run.interrupted) throw new Interrupted();
    if (run.owner.hasEnded) return [undefined];
    const forget = run.onInterrupt(() => scope.abandon());
    const timing = cell.isTimed ? startTiming() : undefined;
    try {
      const value = (await cell.create(scope.holder)(this.#runtime))?.[0];
      const [result] = isPromise(value) && !cell.isAssignment ? [await value] : [value];
      if (keepsResult && !run.interrupted && !isPromise(result))
        this.#results.add(run.cell, result);
      return [result];
    } catch (error) {
      // An interrupted cell may fail much later, in the middle of another cell's declaration.
      if (!run.interrupted) scope.abandon();
      throw error;
    } finally {
      forget();
      if (timing && !run.interrupted) process.stdout.write(timing());
    }
  }
}
