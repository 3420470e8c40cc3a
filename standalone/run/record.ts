/** The cells that a run has started so far, with their times and outputs. */
import type { ErrorReport, Output } from "../../cells/host.js";
import { OutputGroup, OutputList, type StoredOutput } from "../../notebook/outputs.js";

export class CellRecord {
  readonly count: number;
  readonly start: number;
  end?: number;
  failed = false;
  readonly list: OutputList;

  constructor(count: number, start: number, group: OutputGroup<undefined>) {
    this.count = count;
    this.start = start;
    this.list = new OutputList({ group });
  }

  get outputs(): StoredOutput[] {
    return [...this.list].map(({ output }) => output);
  }
}

export class RunRecord {
  readonly start: number = Date.now();
  /** By the cell's index. Only those that have started. */
  readonly cells = new Map<number, CellRecord>();
  #running: number | undefined;
  readonly #group = new OutputGroup<undefined>();

  started(index: number, count: number, time: number): void {
    this.cells.set(index, new CellRecord(count, time, this.#group));
    this.#running = index;
  }

  finished(index: number, ok: boolean, time: number): void {
    Object.assign(this.cells.get(index) ?? {}, { end: time, failed: !ok });
    this.#running = undefined;
  }

  /** Ends the running cell, if there is one, with an error if one is given. */
  stop(error?: Pick<ErrorReport, "ename" | "evalue">): void {
    const index = this.#running;
    if (index === undefined) return;
    const traceback = [`${error?.ename}: ${error?.evalue}`];
    if (error) this.add(index, { type: "error", ...error, traceback });
    this.finished(index, !error, Date.now());
  }

  add(index: number, output: Output): void {
    const cell = this.cells.get(index);
    if (cell) cell.list.apply(output);
    else this.#group.update(output);
  }
}
