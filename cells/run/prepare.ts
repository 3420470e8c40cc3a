/** The steps before a cell runs, in a kernel or without one. */

import { TypeCheckError } from "../errors/describe-error.js";
import { addScript } from "../errors/scripts.js";
import type { TypeService } from "../language/type-service.js";
import { printPromisesPlainly } from "../process/promise-text.js";
import { hideAddedText } from "../transform/added-text.js";
import type { CellCompiler, CompiledCell } from "../transform/compile-cell.js";
import { locator, positionAt } from "../transform/positions.js";
import { CompileError } from "../transform/strip-types.js";
import { commandAdvice } from "./command-lines.js";

const MAX_TYPE_ERRORS = 10;

/** Call once, before any compiled code runs. */
export function prepareRealm(): void {
  // Lowered decorators look for this symbol, which Node lacks so far.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for("Symbol.metadata");
  hideAddedText();
  printPromisesPlainly();
}

/** Compiles a cell, and makes `url` lead to its lines. `label` is what stack traces call it. */
export async function compileScript(
  compiler: Pick<CellCompiler, "compile">,
  source: string,
  url: string,
  label: string,
): Promise<CompiledCell> {
  const compiled = await compiler.compile(source).catch((error) => {
    if (!(error instanceof CompileError)) throw error;
    addScript(url, { label, source, size: source.length, locate: () => undefined });
    const advice = commandAdvice(source.split("\n")[error.position.line - 1] ?? "");
    if (advice) error.message += `\n[cellwire] ${advice}`;
    throw error.at(label);
  });
  const { maps } = compiled;
  addScript(url, { label, source, size: source.length + maps.size, locate: locator(maps) });
  return compiled;
}

/** Throws the type errors of a cell, if it has any. */
export async function checkTypes(types: TypeService, source: string, label: string): Promise<void> {
  const problems = await types.ask("check", source);
  const [first, ...others] = problems.slice(0, MAX_TYPE_ERRORS).map(({ message, offset }) => {
    const { line, column } = positionAt(source, offset);
    const stack = `TypeCheckError: ${message}\n    at ${label}:${line}:${column + 1}`;
    return Object.assign(new TypeCheckError(message), { stack });
  });
  if (first) throw Object.assign(first, { others });
}
