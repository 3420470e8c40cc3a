import { randomUUID } from "node:crypto";
import type { Cell, CellObserver, Comm, ErrorReport, Host, Output } from "../../cells/host.js";
import { Observers } from "../../cells/run/observers.js";
import { OutputQueue } from "../../cells/run/output-queue.js";
import { type Owner, presentContext, type Run, within } from "./context.js";

export interface HostDelegate {
  /** `index` is missing for an output from before any cell. */
  output(index: number | undefined, output: Output): void;
  describe(error: unknown): ErrorReport;
}

/** One session's side of the host interface. */
export class SessionHost implements Host {
  readonly session: Owner;
  readonly observers = new Observers();
  divert?: Host["divert"];
  readonly runs = new Map<Cell, Run>();
  readonly #delegate: HostDelegate;
  /** Takes the outputs that no cell is known to have caused. */
  #latest: Run | undefined;

  constructor(session: Owner, delegate: HostDelegate) {
    this.session = session;
    this.#delegate = delegate;
  }

  createRun(cell: Cell, index: number): Run {
    const outputs = new OutputQueue(
      (output) => this.#emit(run, output),
      (error) => this.errorOutput(error),
    );
    const run: Run = { cell, index, outputs, isFinished: false };
    this.runs.set(cell, run);
    this.#latest = run;
    return run;
  }

  /** Lets go of all that it holds, since a package's socket or timer may remember one of its runs. */
  close(): void {
    for (const run of this.runs.values()) run.outputs.giveUp();
    this.observers.clear();
    this.runs.clear();
  }

  publish(output: Output | Promise<Output | undefined>): void {
    if (this.divert?.(output)) return;
    const run = this.#currentRun() ?? this.#latest;
    if (run) run.outputs.publish(output);
    else {
      void Promise.resolve(output)
        .catch((error) => this.errorOutput(error))
        .then((ready) => ready && this.#delegate.output(undefined, ready));
    }
  }

  /** There is no Jupyter to hear a comm. The bridge has a way of its own. */
  openComm(): Comm {
    return { id: randomUUID(), send(): void {}, close(): void {} };
  }

  acceptComms(): void {}

  currentCell(): Cell | undefined {
    return this.#currentRun()?.cell;
  }

  runInCell<T>(cell: Cell, task: () => T): T {
    return within({ owner: this.session, run: this.runs.get(cell) ?? this.#currentRun() }, task);
  }

  observe(observer: CellObserver): () => void {
    this.observers.add(observer);
    return () => this.observers.delete(observer);
  }

  describeError(error: unknown): ErrorReport {
    const text = this.session.redact?.(error);
    return text
      ? { ename: "Error", evalue: text, traceback: [text] }
      : this.#delegate.describe(error);
  }

  errorOutput(error: unknown): Output {
    return { type: "error", ...this.describeError(error) };
  }

  #currentRun(): Run | undefined {
    const context = presentContext();
    return context?.owner === this.session ? context.run : undefined;
  }

  #emit(run: Run, output: Output): void {
    this.#delegate.output(run.index, output);
    this.observers.tellOutput(run.cell, output, (error) =>
      this.#emit(run, this.errorOutput(error)),
    );
  }
}
