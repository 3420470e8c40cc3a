/** Turns a cell's text into something that can be run: its `%` commands, and its compiled code. */
import { TypeCheckError } from "../errors/describe-error.js";
import { addScript, newScriptUrl } from "../errors/scripts.js";
import type { TypeService } from "../language/type-service.js";
import { CellCompiler, type CompiledCell, type KnownNames } from "../transform/compile-cell.js";
import { positionAt, type SourceMaps } from "../transform/positions.js";
import { CompileError } from "../transform/strip-types.js";
import { commandAdvice, splitCommands } from "./command-lines.js";
import type { CellFunction } from "./evaluator.js";

const MAX_TYPE_ERRORS = 10;

/** Connects compiled code to the variables that cells share: globals, or those of each visitor. */
export interface Linker extends KnownNames {
  link(cell: CompiledCell, url: string): { create: PreparedCell["create"]; maps: SourceMaps };
}

export interface PreparedCell {
  /** The source without its `%` lines, as errors quote it. */
  code: string;
  isTimed: boolean;
  isAssignment: boolean;
  /** Runs the `%` commands and the type check. Throws if the cell does not compile. */
  check(): Promise<void>;
  create(variables: object): CellFunction;
}

async function checkTypes(types: TypeService, source: string, label: string): Promise<void> {
  const problems = await types.ask("check", source);
  const [first, ...others] = problems.slice(0, MAX_TYPE_ERRORS).map(({ message, offset }) => {
    const { line, column } = positionAt(source, offset);
    const stack = `TypeCheckError: ${message}\n    at ${label}:${line}:${column + 1}`;
    return Object.assign(new TypeCheckError(message), { stack });
  });
  if (first) throw Object.assign(first, { others });
}

function syntaxError(error: unknown, code: string, label: string): unknown {
  if (!(error instanceof CompileError)) return error;
  const advice = commandAdvice(code.split("\n")[error.position.line - 1] ?? "");
  if (advice) error.message += `\n[cellwire] ${advice}`;
  return error.at(label);
}

/** All visitors share one attempt. A failed attempt is made again for the next visitor. */
function once(task: () => Promise<void>): () => Promise<void> {
  let attempt: Promise<void> | undefined;
  return () => {
    attempt ??= task().catch((error: unknown) => {
      attempt = undefined;
      throw error;
    });
    return attempt;
  };
}

export class Compiler {
  readonly #linker: Linker;
  readonly #cells: CellCompiler;
  readonly #folder: string;
  readonly #types: TypeService;

  constructor(linker: Linker, folder: string, types: TypeService) {
    this.#linker = linker;
    this.#cells = new CellCompiler(linker);
    this.#folder = folder;
    this.#types = types;
  }

  /** `label` names the cell in stack traces. A silent cell's types are never checked. */
  async prepare(text: string, label: string, silent = false): Promise<PreparedCell> {
    const { commands, isTimed, code } = splitCommands(text);
    const [url, types] = [newScriptUrl(), this.#types];
    const cell = { code, isTimed } as PreparedCell;
    let failure: unknown;
    try {
      const compiled = await this.#cells.compile(code);
      const { create, maps } = this.#linker.link(compiled, url);
      addScript(url, label, code, maps);
      Object.assign(cell, { create, isAssignment: compiled.isAssignment });
    } catch (error) {
      addScript(url, label, code);
      failure = syntaxError(error, code, label);
    }
    cell.check = once(async () => {
      for (const command of commands)
        await (await import("./commands.js")).runCommand(command, this.#folder, types);
      if (failure) throw failure;
      if (types.checksCells && !silent) await checkTypes(types, code, label);
      types.remember(code);
    });
    return cell;
  }
}
