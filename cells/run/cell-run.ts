import { type Context, currentContext } from "../context.js";
import type { Cell, Output } from "../host.js";
import type { Owner } from "../owner.js";
import type { CellHost } from "./cell-host.js";
import { Interrupted } from "./guards.js";
import { OutputQueue } from "./output-queue.js";

/** One run of a cell: its outputs in their order, and the owner of what it starts. */
export class CellRun extends OutputQueue {
  readonly cell: Cell;
  readonly owner: Owner;
  /** The context of code that acts in this cell's name. */
  readonly context: Context;
  /** A silent run shows nothing, is hidden from observers, and replaces no earlier run. */
  readonly silent: boolean;
  finished = false;
  interrupted = false;
  readonly #onInterrupt = new Set<() => void>();

  constructor(host: CellHost, cell: Cell, owner: Owner, silent: boolean) {
    super(
      (output: Output) => host.emit(this, output),
      (error) => host.errorOutput(error),
    );
    this.cell = cell;
    this.owner = owner;
    this.silent = silent;
    this.context = { session: currentContext().session, run: this, owner };
  }

  /** Settles as `work` does, unless an interrupt comes first. */
  interruptible<T>(work: T | Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const forget = this.onInterrupt(() => reject(new Interrupted()));
      Promise.resolve(work).then(resolve, reject).finally(forget);
    });
  }

  onInterrupt(listener: () => void): () => void {
    this.#onInterrupt.add(listener);
    return () => this.#onInterrupt.delete(listener);
  }

  /** Stops waiting for everything that the cell awaits, including outputs that are still rendering. */
  interrupt(): void {
    this.interrupted = true;
    for (const listener of this.#onInterrupt) listener();
    this.#onInterrupt.clear();
    this.giveUp();
  }
}
