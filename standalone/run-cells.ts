/** Runs a notebook's cells from top to bottom, for `cellwire run` and for each visitor. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { outside } from "../cells/context.js";
import type { CellHost } from "../cells/run/cell-host.js";
import type { CellRun } from "../cells/run/cell-run.js";
import { helpTopic } from "../cells/run/command-lines.js";
import { runCell } from "../cells/run/run-cell.js";
import { displayResult } from "../display/display.js";
import type { SourceCell } from "../notebook/code-cells.js";

/** An `index` is a place among all the notebook's cells. The callbacks run outside the session. */
export interface Progress {
  /** Whether a browser is expected. */
  interactive: boolean;
  cellStarted?(index: number, count: number): void;
  /** The cell's code has run to its end. Its result has not been shown yet. */
  cellEvaluated?(): void;
  /** After a cell that failed, no other runs, unless it is tagged `raises-exception`. */
  cellFinished?(index: number, ok: boolean): void;
}

/** Each run's place among all the notebook's cells. */
export const indexes: WeakMap<CellRun, number> = new WeakMap();

/** A cell such as `Math.max?` asks an editor for help, and there is none. */
export function codeOf({ source }: SourceCell): string {
  return helpTopic(source) ? "" : source;
}

/** Resolves to whether every cell ran without failing. */
export async function runCells<Cell extends SourceCell>(
  host: CellHost,
  cells: Cell[],
  evaluate: (cell: Cell, run: CellRun) => Promise<[unknown]>,
  progress: Progress,
): Promise<boolean> {
  const { interactive } = progress;
  const { root } = host.owners;
  for (const [at, cell] of cells.entries()) {
    if (root.hasEnded) return false;
    const { index, id, source } = cell;
    const run = host.createRun({ id, source, count: at + 1, interactive });
    indexes.set(run, index);
    outside(() => progress.cellStarted?.(index, at + 1));
    // The cell may work without a pause, so its page first gets all that came before.
    if (interactive) await nextTurn();
    const { ok } = await runCell(host, run, {
      evaluate: () => evaluate(cell, run).finally(() => outside(() => progress.cellEvaluated?.())),
      show: displayResult,
    });
    run.finished = true;
    if (root.hasEnded) return false;
    outside(() => progress.cellFinished?.(index, ok));
    if (!ok && !cell.mayFail) return false;
  }
  return true;
}
