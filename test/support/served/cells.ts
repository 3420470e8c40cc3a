/** The engine's compiler, with a hold on what it made of the launcher's one notebook. */

import type { SourceCell } from "../../../notebook/code-cells.js";
import {
  type CodeCell,
  type CompiledCells,
  compileCells as compile,
} from "../../../standalone/engine/compile/cells.js";

let cells: CodeCell[];
let folder: string;
let variables = {};

export async function compileCells(sources: SourceCell[], at: string): Promise<CompiledCells> {
  const compiled = await compile(sources, at);
  [cells, folder] = [compiled.cells, at];
  for (const cell of cells) watch(cell);
  return compiled;
}

function watch(cell: CodeCell): CodeCell {
  const { create } = cell;
  cell.create = (given) => {
    variables = given;
    return create(given);
  };
  return cell;
}

/** Makes this the only cell that the session's runner finds, when it is next asked to run all. */
export async function setNextCell(source: SourceCell): Promise<void> {
  // The compiler takes a whole notebook. A cell that is never run stands for those before.
  const names = Object.keys(variables).map((name) => `var ${name};`);
  const compiled = await compile([{ ...source, source: names.join("") }, source], folder);
  compiled.close();
  cells.splice(0, cells.length, watch(compiled.cells[1]));
}
