import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import type {
  Cell,
  CellObserver,
  CellOutcome,
  Comm,
  CommMessage,
  ErrorReport,
  Host,
  Output,
} from "../cells/host.js";

/** A comm with no front end. What the kernel's end sends is handed to `onSend`. */
export interface MemoryComm extends Comm {
  onSend?: (message: CommMessage) => void;
}

/** A host that keeps outputs in a list. */
export class MemoryHost implements Host {
  readonly outputs: Output[] = [];
  readonly comms = new Set<MemoryComm>();
  divert?: Host["divert"];
  #cell = new AsyncLocalStorage<Cell>();
  #observers = new Set<CellObserver>();
  /** Set while an output that is still rendering holds back the later ones. */
  #pending: Promise<void> | undefined;

  publish(output: Output | Promise<Output | undefined>): void {
    if (this.divert?.(output)) return;
    const cell = this.currentCell();
    if (!this.#pending && !(output instanceof Promise)) {
      this.#record(cell, output);
      return;
    }
    const settled = Promise.resolve(output).catch(
      (error: unknown): Output => ({ type: "error", ...this.describeError(error) }),
    );
    const turn: Promise<void> = Promise.all([settled, this.#pending]).then(([ready]) => {
      if (this.#pending === turn) this.#pending = undefined;
      if (ready) this.#record(cell, ready);
    });
    this.#pending = turn;
  }

  openComm(): Comm {
    const comm: MemoryComm = {
      id: randomUUID(),
      send: (message) => comm.onSend?.(message),
      close: () => void this.comms.delete(comm),
    };
    this.comms.add(comm);
    return comm;
  }

  /** With no front end, nothing ever opens a comm. */
  acceptComms(): void {}

  currentCell(): Cell | undefined {
    return this.#cell.getStore();
  }

  runInCell<T>(cell: Cell, task: () => T): T {
    return this.#cell.run(cell, task);
  }

  observe(observer: CellObserver): () => void {
    this.#observers.add(observer);
    return () => this.#observers.delete(observer);
  }

  describeError(error: unknown): ErrorReport {
    const { name = "Error", message = String(error), stack = message } = Object(error);
    return { ename: name, evalue: message, traceback: stack.split("\n") };
  }

  /** Takes a cell through the steps that a kernel would. `task` publishes its own result. */
  execute(cell: Cell, task: () => Promise<unknown>): Promise<CellOutcome> {
    return this.runInCell(cell, async () => {
      for (const observer of [...this.#observers]) await observer.before?.(cell);
      const outcome = await task().then(
        (result): CellOutcome => ({ ok: true, result }),
        (error: unknown): CellOutcome => ({ ok: false, error }),
      );
      if (!outcome.ok) this.publish({ type: "error", ...this.describeError(outcome.error) });
      await this.#settled();
      for (const observer of [...this.#observers]) await observer.after?.(cell, outcome);
      await this.#settled();
      return outcome;
    });
  }

  async #settled(): Promise<void> {
    while (this.#pending) await this.#pending;
  }

  #record(cell: Cell | undefined, output: Output): void {
    this.outputs.push(output);
    if (cell) for (const observer of this.#observers) observer.output?.(cell, output);
  }
}
