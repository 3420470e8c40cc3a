/** What has happened in a run so far, kept as a front end would keep it. */
import type { ErrorReport, Output, RichOutput } from "../../cells/host.js";

export type Kept = Exclude<Output, { type: "clear_output" }>;

export interface CellRecord {
  count: number;
  start: number;
  end?: number;
  failed: boolean;
  outputs: Kept[];
}

export class RunRecord {
  readonly start: number = Date.now();
  /** By the cell's index. Only those that have started. */
  readonly cells = new Map<number, CellRecord>();
  #running: number | undefined;
  readonly #clearsOnNext = new Set<number>();
  readonly #displays = new Map<string, RichOutput[]>();

  started(index: number, count: number, time: number): void {
    this.cells.set(index, { count, start: time, failed: false, outputs: [] });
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
    if ("data" in output) this.#update(output);
    const cell = this.cells.get(index);
    if (!cell || output.type === "update_display_data") return;
    if (output.type === "clear_output" && output.wait) return void this.#clearsOnNext.add(index);
    if (this.#clearsOnNext.delete(index) || output.type === "clear_output") cell.outputs = [];
    if (output.type === "clear_output") return;
    const last = cell.outputs.at(-1);
    if (output.type === "stream" && last?.type === "stream" && last.name === output.name) {
      last.text += output.text;
    } else cell.outputs.push(output);
  }

  /** As in Jupyter, a new output with a known display id updates the earlier ones too. */
  #update(output: RichOutput): void {
    const { displayId, data, metadata } = output;
    if (displayId === undefined) return;
    const shown = this.#displays.get(displayId) ?? [];
    for (const earlier of shown) Object.assign(earlier, { data, metadata });
    if (output.type !== "update_display_data") shown.push(output);
    this.#displays.set(displayId, shown);
  }
}
