/** Observes every cell from the kernel's start, and keeps the latest run of each. */
import {
  type Cell,
  type CellObserver,
  type CellOutcome,
  type Output,
  onHost,
  perHost,
  type RichOutput,
} from "../../cells/host.js";
import { type NotebookOutput, toNbformat } from "../../notebook/nbformat.js";
import { OutputGroup } from "../../notebook/outputs.js";
import { type RecordedOutputs, recordedOutputs } from "./limits.js";

const MAX_CELLS = 1000;
/** In characters, of sources and outputs together. */
const MAX_SIZE = 16_000_000;

export interface Entry {
  readonly id: string;
  readonly cell: Cell;
  readonly outputs: RecordedOutputs;
}

export function outputsOf({ cell, outputs }: Entry): NotebookOutput[] {
  return [...outputs].map(({ output }) => toNbformat(output, cell.count));
}

class CellRecord implements CellObserver {
  /** By id, from the run that began first. */
  readonly entries = new Map<string, Entry>();
  /** Only this one result is held, so that the record keeps no other value alive. */
  last: { cell: Cell; outcome: CellOutcome } | undefined;
  readonly #group = new OutputGroup<boolean>();
  readonly #madeUpIds = new WeakMap<Cell, string>();
  #madeUpCount = 0;
  #sourceSize = 0;

  /** A cell without an id cannot be recognized when it runs again, so each run gets a new id. */
  idOf(cell: Cell): string {
    if (cell.id) return cell.id;
    if (!this.#madeUpIds.has(cell)) this.#madeUpIds.set(cell, `run-${++this.#madeUpCount}`);
    return this.#madeUpIds.get(cell) as string;
  }

  /** The current content of a display, if it was published with `autoId`. */
  findAddressable(id: string): RichOutput | undefined {
    const [item] = this.#group.displays.get(id)?.keys() ?? [];
    return item?.view ? (item.output as RichOutput) : undefined;
  }

  before(cell: Cell): void {
    const id = this.idOf(cell);
    this.#drop(id);
    this.entries.set(id, { id, cell, outputs: recordedOutputs(this.#group) });
    this.#sourceSize += cell.source.length;
    this.#trim(cell);
  }

  output(cell: Cell, output: Output): void {
    const entry = this.entries.get(this.idOf(cell));
    // Front ends ignore what a run publishes once its cell has run again.
    if (entry?.cell === cell) entry.outputs.apply(output);
    else this.#group.update(output);
    this.#trim(cell);
  }

  after(cell: Cell, outcome: CellOutcome): void {
    this.last = { cell, outcome };
  }

  deleted(id: string): void {
    this.#drop(id);
  }

  #trim(spared: Cell): void {
    for (const { id, cell } of this.entries.values()) {
      if (this.entries.size <= MAX_CELLS && this.#sourceSize + this.#group.size <= MAX_SIZE) return;
      if (cell !== spared) this.#drop(id);
    }
  }

  #drop(id: string): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    entry.outputs.clear();
    this.#sourceSize -= entry.cell.source.length;
    this.entries.delete(id);
  }
}

export const record: () => CellRecord = perHost(() => new CellRecord());

onHost((host) => host.observe(record()));
