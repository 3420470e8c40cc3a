import { randomUUID } from "node:crypto";
import type { Cell, CellOutcome, Comm, CommMessage, ErrorReport, Output } from "../cells/host.js";
import { CellHost } from "../cells/run/cell-host.js";
import { runCell } from "../cells/run/run-cell.js";
import { displayResult } from "../display/display.js";

/** A comm with no front end. What the kernel's end sends is handed to `onSend`. */
export interface MemoryComm extends Comm {
  onSend?: (message: CommMessage) => void;
}

/** A host that keeps outputs in a list. */
export class MemoryHost extends CellHost {
  readonly outputs: Output[] = [];
  readonly comms = new Set<MemoryComm>();

  override openComm(): Comm {
    const comm: MemoryComm = {
      id: randomUUID(),
      send: (message) => comm.onSend?.(message),
      close: () => void this.comms.delete(comm),
    };
    this.comms.add(comm);
    return comm;
  }

  /** A test runner has mapped the stack already. */
  override describeError(error: unknown): ErrorReport {
    const { name = "Error", message = String(error), stack = message } = Object(error);
    return { ename: name, evalue: message, traceback: stack.split("\n") };
  }

  /** Runs `code` as a cell, and displays what it returns. */
  async execute(cell: Cell, code: () => unknown): Promise<CellOutcome> {
    const run = this.createRun(cell);
    // What a test publishes between cells belongs to none of them.
    this.latest = undefined;
    const outcome = await runCell(this, run, {
      evaluate: async () => [await code()],
      show: displayResult,
    });
    run.finished = true;
    return outcome;
  }

  protected deliver(_run: unknown, output: Output): void {
    this.outputs.push(output);
  }
}
