import { createHash } from "node:crypto";
import { type Cell, type CellOutcome, getHost } from "../../cells/host.js";
import { CELL_ID, type NotebookOutput } from "../../notebook/nbformat.js";
import { type DisplayHandle, handleOf } from "../display.js";
import { type Entry, outputsOf, record } from "./record.js";

/** One run of a cell. */
export interface CellInfo {
  /** The front end's id for the cell. Where it sends none, one made up for this run. */
  readonly id: string;
  readonly source: string;
  /** The execution count. */
  readonly count: number;
  /** The value of the last expression, once the cell has finished. */
  readonly result: unknown;
  /** What the cell threw, if it failed. */
  readonly error: unknown;
  /** Handles of the cell's outputs that have a display id, in their order. */
  readonly displays: DisplayHandle[];
}

/** A code cell as nbformat 4.5 has it. */
export interface NotebookCell {
  cell_type: "code";
  id: string;
  source: string;
  execution_count: number;
  /** `truncated` says that outputs were left out to keep the record small. */
  metadata: { cellwire?: { truncated: true } };
  outputs: NotebookOutput[];
}

export interface Cells extends Iterable<NotebookCell> {
  /** A copy of the cell's latest run, or undefined if the record has none. */
  get(id: string): NotebookCell | undefined;
  /** Handles of that run's outputs that have a display id, in their order. */
  displays(id: string): DisplayHandle[];
}

/** VS Code's ids are URIs, which nbformat does not allow. */
export function nbformatId(id: string): string {
  return CELL_ID.test(id) ? id : createHash("sha256").update(id).digest("hex").slice(0, 16);
}

function findEntry(id: string): Entry | undefined {
  if (typeof id !== "string") throw new TypeError("[cellwire] A cell's id is a string.");
  const { entries } = record();
  return entries.get(id) ?? [...entries.values()].find((entry) => nbformatId(entry.id) === id);
}

function notebookCellOf(entry: Entry): NotebookCell {
  const { id, cell, outputs } = entry;
  return {
    cell_type: "code",
    id: nbformatId(id),
    source: cell.source,
    execution_count: cell.count,
    metadata: outputs.isTruncated ? { cellwire: { truncated: true } } : {},
    outputs: structuredClone(outputsOf(entry)),
  };
}

function displaysOf(entry: Entry | undefined): DisplayHandle[] {
  return [...(entry?.outputs ?? [])].flatMap(({ output, view: isAddressable }) =>
    "data" in output && output.displayId
      ? [handleOf(output.displayId, { autoId: isAddressable || undefined })]
      : [],
  );
}

export function infoOf(cell: Cell, outcome?: CellOutcome): CellInfo {
  const id = record().idOf(cell);
  const entry = record().entries.get(id);
  return {
    id,
    source: cell.source,
    count: cell.count,
    result: outcome?.ok ? outcome.result : undefined,
    error: outcome?.ok === false ? outcome.error : undefined,
    displays: entry?.cell === cell ? displaysOf(entry) : [],
  };
}

/**
 * The cell that caused the running code, also from a timer that it started.
 *
 * @example
 * console.log(`This is In[${currentCell()?.count}]`);
 */
export function currentCell(): CellInfo | undefined {
  const cell = getHost().currentCell();
  const { last } = record();
  return cell && infoOf(cell, last?.cell === cell ? last.outcome : undefined);
}

/**
 * The cell that finished most recently.
 *
 * @example
 * const previousResult = lastCell()?.result;
 */
export function lastCell(): CellInfo | undefined {
  const { last } = record();
  return last && infoOf(last.cell, last.outcome);
}

/**
 * The latest run of each cell with its outputs, from the one that ran first.
 *
 * @example
 * cells.get(lastCell()!.id)?.outputs;
 * [...cells].map((cell) => cell.source);
 */
export const cells: Cells = {
  get(id) {
    const entry = findEntry(id);
    return entry && notebookCellOf(entry);
  },
  displays: (id) => displaysOf(findEntry(id)),
  [Symbol.iterator]: () => [...record().entries.values()].map(notebookCellOf).values(),
};
