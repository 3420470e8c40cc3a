import { isPromise } from "node:util/types";
import { causes } from "../context.js";
import { CELL_URL_PREFIX } from "../errors/stack-traces.js";
import type { TypeService } from "../language/type-service.js";
import { Importer } from "../modules/importer.js";
import { Scope } from "../scope/global-scope.js";
import { Results } from "../scope/results.js";
import type { Variables } from "../scope/variables.js";
import { CellCompiler } from "../transform/compile-cell.js";
import type { ImportedName } from "../transform/imports.js";
import { stripCell } from "../transform/strip-types.js";
import { splitCommands } from "./command-lines.js";
import { Interrupted } from "./interrupted.js";
import { checkTypes, compileScript, prepareRealm } from "./prepare.js";
import { startTiming } from "./timing.js";

/** What a compiled cell calls. */
export interface CellRuntime {
  scope: Variables;
  meta: object;
  import(specifier: unknown): Promise<unknown>;
  /** Does the work of an import declaration. Resolves to the module's namespace. */
  link(specifier: string, names: ImportedName[]): Promise<unknown>;
}

export type CellFunction = (runtime: CellRuntime) => Promise<[unknown] | undefined>;

export interface Evaluation {
  value: unknown;
  isAssignment: boolean;
}

/** Compiles cells and runs them in one shared scope. */
export class Evaluator {
  readonly scope: Scope;
  readonly results = new Results();
  readonly #runtime: CellRuntime;
  readonly #compiler: CellCompiler;
  readonly #folder: string;
  readonly #types: TypeService;
  #serial = 0;

  constructor(folder: string, types: TypeService, extras: Record<string, unknown>) {
    this.#folder = folder;
    this.#types = types;
    prepareRealm();
    // esbuild's process starts while the library loads. If it cannot, the first cell says why.
    stripCell("").catch(() => {});
    const importer = new Importer(folder);
    this.scope = new Scope({ require: importer.require, __dirname: folder, ...extras });
    this.scope.offer("_", () => this.results.latest);
    this.scope.offer("Out", () => this.results.byCount);
    this.#compiler = new CellCompiler(this.scope);
    this.#runtime = {
      scope: this.scope,
      meta: importer.meta,
      import: (specifier) => importer.import(String(specifier)),
      link: (specifier, names) => importer.link(specifier, names, this.scope),
    };
  }

  /** `label` is what stack traces call the code. */
  async evaluate(cellText: string, label = `Input[${this.#serial + 1}]`): Promise<Evaluation> {
    const { commands, isTimed, code: source } = splitCommands(cellText);
    const run = causes.getStore()?.run;
    for (const command of commands) {
      if (run?.interrupted) throw new Interrupted();
      await (await import("./commands.js")).runCommand(command, this.#folder, this.#types);
    }
    const url = CELL_URL_PREFIX + ++this.#serial;
    const { code, names, isAssignment } = await compileScript(this.#compiler, source, url, label);
    if (this.#types.checksCells && !run?.silent) await checkTypes(this.#types, source, label);
    if (run?.interrupted) throw new Interrupted();
    this.#types.remember(source);
    const cell = this.scope.evaluate(`${code}\n//# sourceURL=${url}`, names) as CellFunction;
    const forget = run?.onInterrupt(() => this.scope.abandon());
    const timing = isTimed ? startTiming() : undefined;
    try {
      const value = (await cell(this.#runtime))?.[0];
      // A promise as the result is waited for, so that is part of the cell's time.
      if (timing && isPromise(value) && !isAssignment) await value;
      return { value, isAssignment };
    } catch (error) {
      // An interrupted cell may fail much later, in the middle of another cell's declaration.
      if (!run?.interrupted) this.scope.abandon();
      throw error;
    } finally {
      forget?.();
      if (timing && !run?.interrupted) process.stdout.write(timing());
    }
  }
}
