import { isPromise } from "node:util/types";
import type { TypeService } from "../language/type-service.js";
import { Importer } from "../modules/importer.js";
import { hideAddedText } from "../transform/added-text.js";
import { CellCompiler } from "../transform/compile-cell.js";
import type { ImportedName } from "../transform/imports.js";
import { locator, positionAt } from "../transform/positions.js";
import { CompileError } from "../transform/strip-types.js";
import { commandAdvice, splitCommands } from "./command-lines.js";
import { causes } from "./context.js";
import { TypeCheckError } from "./describe-error.js";
import { Interrupted } from "./interrupted.js";
import { printPromisesPlainly } from "./promise-text.js";
import { Results } from "./results.js";
import { Scope } from "./scope.js";
import { addScript } from "./scripts.js";
import { CELL_URL_PREFIX } from "./stack-traces.js";
import { startTiming } from "./timing.js";

const MAX_TYPE_ERRORS = 10;

/** What a compiled cell calls. */
interface CellRuntime {
  scope: Scope;
  meta: object;
  import(specifier: unknown): Promise<unknown>;
  /** Does the work of an import declaration. Resolves to the module's namespace. */
  link(specifier: string, names: ImportedName[]): Promise<unknown>;
}

type CellFunction = (runtime: CellRuntime) => Promise<[unknown] | undefined>;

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
    // Lowered decorators look for this symbol, which Node lacks so far.
    (Symbol as { metadata?: symbol }).metadata ??= Symbol.for("Symbol.metadata");
    hideAddedText();
    printPromisesPlainly();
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
    const compiled = await this.#compiler.compile(source).catch((error) => {
      if (!(error instanceof CompileError)) throw error;
      addScript(url, { label, source, size: source.length, locate: () => undefined });
      const advice = commandAdvice(source.split("\n")[error.position.line - 1] ?? "");
      if (advice) error.message += `\n[cellwire] ${advice}`;
      throw error.at(label);
    });
    const { code, names, maps, isAssignment } = compiled;
    addScript(url, { label, source, size: source.length + maps.size, locate: locator(maps) });
    if (this.#types.checksCells && !run?.silent) await this.#checkTypes(source, label);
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

  async #checkTypes(source: string, label: string): Promise<void> {
    const problems = await this.#types.ask("check", source);
    const [first, ...others] = problems.slice(0, MAX_TYPE_ERRORS).map(({ message, offset }) => {
      const { line, column } = positionAt(source, offset);
      const stack = `TypeCheckError: ${message}\n    at ${label}:${line}:${column + 1}`;
      return Object.assign(new TypeCheckError(message), { stack });
    });
    if (first) throw Object.assign(first, { others });
  }
}
