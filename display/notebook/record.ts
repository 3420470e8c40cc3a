/** Follows every cell from the kernel's start, and keeps the latest run of each. */
import {
  type Cell,
  type CellObserver,
  type CellOutcome,
  type Output,
  onHost,
  perHost,
} from "../../cells/host.js";
import { CellOutputs, type Kept, type Ledger } from "./cell-outputs.js";

const MAX_CELLS = 1000;
/** In characters, of sources and outputs together. */
const MAX_SIZE = 16_000_000;

/** The outputs that were published under `autoId`. */
export const addressable: WeakSet<Output> = new WeakSet();

export interface Entry {
  readonly id: string;
  readonly cell: Cell;
  readonly outputs: CellOutputs;
}

class CellRecord implements CellObserver {
  /** By id, from the run that began first. */
  readonly entries = new Map<string, Entry>();
  /** Only this one result is held, so that the record keeps no other value alive. */
  last: { cell: Cell; outcome: CellOutcome } | undefined;
  readonly #ledger: Ledger = { size: 0, displays: new Map() };
  readonly #madeUpIds = new WeakMap<Cell, string>();
  #madeUpCount = 0;

  /** A cell that comes without an id cannot be known again, so each run of it gets its own. */
  idOf(cell: Cell): string {
    if (cell.id) return cell.id;
    if (!this.#madeUpIds.has(cell)) this.#madeUpIds.set(cell, `run-${++this.#madeUpCount}`);
    return this.#madeUpIds.get(cell) as string;
  }

  /** One of the views of a display. They all hold the same. */
  findDisplay(id: string): Kept | undefined {
    return this.#ledger.displays.get(id)?.values().next().value;
  }

  before(cell: Cell): void {
    const id = this.idOf(cell);
    this.#drop(id);
    this.entries.set(id, { id, cell, outputs: new CellOutputs(this.#ledger, cell.count) });
    this.#ledger.size += cell.source.length;
    this.#trim(cell);
  }

  output(cell: Cell, output: Output): void {
    if ("data" in output && output.displayId !== undefined) {
      for (const view of this.#ledger.displays.get(output.displayId) ?? []) {
        view.owner.update(view, output);
        view.isAddressable ||= addressable.has(output);
      }
    }
    const entry = this.entries.get(this.idOf(cell));
    // Front ends ignore what a run publishes once its cell has run again.
    if (entry?.cell === cell && output.type !== "update_display_data") {
      entry.outputs.add(output, addressable.has(output));
    }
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
      if (this.entries.size <= MAX_CELLS && this.#ledger.size <= MAX_SIZE) return;
      if (cell !== spared) this.#drop(id);
    }
  }

  #drop(id: string): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    entry.outputs.clear();
    this.#ledger.size -= entry.cell.source.length;
    this.entries.delete(id);
  }
}

export const record: () => CellRecord = perHost(() => new CellRecord());

onHost((host) => host.observe(record()));
