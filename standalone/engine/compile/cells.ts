/** Compiles a notebook's cells with the kernel's transform, once for all its sessions. */
import MagicString from "magic-string";
import { addScript } from "../../../cells/errors/scripts.js";
import { TypeService } from "../../../cells/language/type-service.js";
import { type CommandLine, helpTopic, splitCommands } from "../../../cells/run/command-lines.js";
import { runCommand } from "../../../cells/run/commands.js";
import type { CellFunction } from "../../../cells/run/evaluator.js";
import { checkTypes, compileScript } from "../../../cells/run/prepare.js";
import { ENVIRONMENT_NAMES } from "../../../cells/scope/global-scope.js";
import { CellCompiler, type CompiledCell } from "../../../cells/transform/compile-cell.js";
import { locator } from "../../../cells/transform/positions.js";
import { parseModule } from "../../../cells/transform/syntax.js";
import type { SourceCell } from "../../../notebook/code-cells.js";
import { OWNED_GLOBALS } from "../resources.js";
import { useOwnVariables } from "./own-variables.js";
import { type Factory, factoryOf, newScriptUrl } from "./script.js";

/** Variables that cells see without declaring them. */
const EXTRAS = ["require", "__dirname", "prompt"];
const RESULTS = ["_", "Out"];

export interface CodeCell extends SourceCell {
  count: number;
  label: string;
  /** The cell without its `%` lines, as errors quote it. */
  code: string;
  /** Does what the `%` lines ask. Only the first call does the work; the rest share its outcome. */
  prepare(): Promise<void>;
  isTimed: boolean;
  isAssignment: boolean;
  create: Factory<CellFunction>;
}

export interface CompiledCells {
  cells: CodeCell[];
  /** Whether any cell reads `_` or `Out`. If none does, results need not be kept. */
  readsResults: boolean;
  close(): void;
}

/** A name that the process defines. Libraries, and cells before the one that declares it, keep that. */
export function isBuiltIn(name: string): boolean {
  return Object.hasOwn(globalThis, name) || ENVIRONMENT_NAMES.test(name) || EXTRAS.includes(name);
}

/** Sessions start afresh, so any number of them can wait on one attempt, and retry a failed one. */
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

export async function compileCells(sources: SourceCell[], folder: string): Promise<CompiledCells> {
  const types = new TypeService(folder);
  const declared = new Set<string>();
  const plain = new Set<string>();
  const compiler = new CellCompiler({
    isBuiltIn,
    isPlainVariable: (name) => plain.has(name),
    keepFromLibraries() {},
  });

  async function prepare(commands: CommandLine[], code: string, label: string): Promise<void> {
    for (const command of commands) await runCommand(command, folder, types);
    if (types.checksCells) await checkTypes(types, code, label);
    types.remember(code);
  }

  const cells: CodeCell[] = [];
  const compiled: [CodeCell, CompiledCell, string][] = [];
  for (const cell of sources) {
    const count = cells.length + 1;
    const label = `In[${count}]`;
    const { commands, isTimed, code } = splitCommands(helpTopic(cell.source) ? "" : cell.source);
    const url = newScriptUrl();
    const made = { ...cell, count, label, code, isTimed, isAssignment: false } as CodeCell;
    made.prepare = once(() => prepare(commands, code, label));
    cells.push(made);
    try {
      const result = await compileScript(compiler, code, url, label);
      for (const name of result.names) {
        declared.add(name);
        if (result.variables.has(name)) plain.add(name);
        else plain.delete(name);
      }
      compiled.push([made, result, url]);
    } catch (error) {
      // As in a kernel, the cells before it run.
      made.create = () => () => Promise.reject(error);
    }
  }

  const soFar = new Set([...EXTRAS, ...RESULTS, ...OWNED_GLOBALS]);
  let readsResults = false;
  for (const [cell, { code, names, maps: earlier, isAssignment }, url] of compiled) {
    for (const name of names) soFar.add(name);
    const output = new MagicString(code);
    const used = useOwnVariables(parseModule(code), output, {
      isVariable: (name) => soFar.has(name) || (declared.has(name) && !isBuiltIn(name)),
      isGlobal: (name) =>
        declared.has(name) ? soFar.has(name) && !isBuiltIn(name) : OWNED_GLOBALS.includes(name),
    });
    readsResults ||= RESULTS.some((name) => used.has(name));
    const { create, maps } = factoryOf<CellFunction>(output, earlier, url);
    Object.assign(cell, { create, isAssignment });
    const { label, code: source } = cell;
    addScript(url, { label, source, size: source.length + maps.size, locate: locator(maps) });
  }
  return { cells, readsResults, close: () => types.close() };
}
