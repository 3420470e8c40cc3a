/** What every host does in the same way: it sends each output to the cell that caused it. */
import { currentContext, within } from "../context.js";
import { describeError } from "../errors/describe-error.js";
import {
  type Cell,
  type CellObserver,
  type Comm,
  type CommMessage,
  type CommOptions,
  cellKey,
  type ErrorReport,
  type Host,
  NoBrowserError,
  type Output,
} from "../host.js";
import { isEnded, type Owner, Owners } from "../owner.js";
import { CellRun } from "./cell-run.js";
import { Interrupted } from "./guards.js";
import { OutputQueue } from "./output-queue.js";

export type Published = Output | Promise<Output | undefined>;

export abstract class CellHost implements Host {
  readonly observers = new Set<CellObserver>();
  readonly owners: Owners;
  divert?: Host["divert"];
  /** Receives the outputs that no cell is known to have caused. */
  protected latest: CellRun | undefined;
  readonly #runs = new WeakMap<Cell, CellRun>();
  readonly #beforeAnyCell = new OutputQueue(
    (output) => this.deliver(undefined, output),
    (error) => this.errorOutput(error),
  );
  #isShowingObserverError = false;

  constructor(owners?: Owners) {
    this.owners = owners ?? new Owners((error) => this.showUncaught(error));
  }

  /** Takes an output to the user. `run` is undefined before any cell has run. */
  protected abstract deliver(run: CellRun | undefined, output: Output): void;

  createRun(cell: Cell, silent = false): CellRun {
    const owner = silent ? this.owners.root : this.owners.create(`cell ${cellKey(cell)}`);
    const run = new CellRun(this, cell, owner, silent);
    this.#runs.set(cell, run);
    if (!silent) this.latest = run;
    return run;
  }

  /** Ends the last run of a cell that the user has deleted. */
  deleteCell(id: string): Promise<void> {
    for (const observer of [...this.observers]) observer.deleted?.(id);
    return this.owners.end(`cell ${id}`);
  }

  publish(output: Published): void {
    if (!this.divert?.(output)) (this.runFor(output) ?? this.#beforeAnyCell).publish(output);
  }

  /** A run calls this when it is an output's turn. */
  emit(run: CellRun, output: Output): void {
    if (run.silent) return;
    this.deliver(run, output);
    for (const observer of this.observers) {
      try {
        observer.output?.(run.cell, output);
      } catch (error) {
        // The observer is told of its own error too, and may throw again.
        if (this.#isShowingObserverError) continue;
        this.#isShowingObserverError = true;
        this.emit(run, this.errorOutput(error));
        this.#isShowingObserverError = false;
      }
    }
  }

  showUncaught(error: unknown): void {
    if (error instanceof NoBrowserError || isEnded(error)) return;
    // An interrupted cell says so once, however many of its tasks were stopped.
    const run = this.currentRun() ?? this.latest;
    if (error instanceof Interrupted && run && (run.interrupted || !run.finished)) return;
    this.publish(this.errorOutput(error));
  }

  /** Only Jupyter has comms. Elsewhere the bridge sends its messages through the session. */
  openComm(_target: string, _opening: CommMessage, _options?: CommOptions): Comm {
    return { id: crypto.randomUUID(), send(): void {}, close(): void {} };
  }

  acceptComms(_target: string, _accept: (comm: Comm, opening: CommMessage) => void): void {}

  currentCell(): Cell | undefined {
    return this.currentRun()?.cell;
  }

  runInCell<T>(cell: Cell, task: () => T): T {
    const { commParent } = currentContext();
    return within({ ...(this.#runs.get(cell)?.context ?? currentContext()), commParent }, task);
  }

  ownerOf(cell: Cell): Owner {
    return this.#runs.get(cell)?.owner ?? this.owners.root;
  }

  observe(observer: CellObserver): () => void {
    this.observers.add(observer);
    return () => this.observers.delete(observer);
  }

  describeError(error: unknown): ErrorReport {
    return describeError(error);
  }

  errorOutput(error: unknown): Output {
    return { type: "error", ...this.describeError(error) };
  }

  protected runFor(_output: Published): CellRun | undefined {
    return this.currentRun() ?? this.latest;
  }

  protected currentRun(): CellRun | undefined {
    const { run } = currentContext();
    return run && this.#runs.has(run.cell) ? run : undefined;
  }
}
