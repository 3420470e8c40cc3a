import { causes } from "../cells/context.js";
import { describeError } from "../cells/errors/describe-error.js";
import type {
  Cell,
  CellObserver,
  Comm,
  CommMessage,
  CommOptions,
  ErrorReport,
  Host,
  Output,
} from "../cells/host.js";
import { NoBrowserError } from "../cells/host.js";
import { CellRun, errorOutput } from "../cells/run/cell-run.js";
import { Interrupted } from "../cells/run/interrupted.js";
import { Observers } from "../cells/run/observers.js";
import { Comms } from "./comms.js";
import type { Link } from "./wire/link.js";
import type { Json, Outgoing, Request } from "./wire/messages.js";

function toMessage(run: CellRun, output: Output): Outgoing {
  const parent = run.request.header;
  if (output.type === "stream")
    return { kind: "stream", parent, name: output.name, text: output.text };
  const { type, displayId, ...content }: Json & { type: string; displayId?: string } = {
    ...output,
  };
  if (type === "execute_result") content.execution_count = run.cell.count;
  if (displayId !== undefined) content.transient = { display_id: displayId };
  return { kind: "output", type, parent, content: JSON.stringify(content), displayId };
}

/** The real kernel's side of the host interface. */
export class KernelHost implements Host {
  readonly comms: Comms;
  readonly observers = new Observers();
  divert?: Host["divert"];
  readonly #link: Link;
  readonly #runs = new WeakMap<Cell, CellRun>();
  /** Takes the outputs that no cell is known to have caused. */
  #latest: CellRun | undefined;

  constructor(link: Link) {
    this.#link = link;
    this.comms = new Comms(link, (error) => this.showUncaught(error));
  }

  createRun(request: Request, count: number): CellRun {
    const run = new CellRun(request, count, (from, output) => this.#emit(from, output));
    this.#runs.set(run.cell, run);
    if (!run.silent) this.#latest = run;
    return run;
  }

  publish(output: Output | Promise<Output | undefined>): void {
    if (this.divert?.(output)) return;
    this.#runFor(output)?.publish(output);
  }

  /** Tells the observers of the cells that, as an execute request says, were deleted before it. */
  noteDeletedCells({ metadata: { deletedCells } }: Request): void {
    for (const id of Array.isArray(deletedCells) ? deletedCells : []) {
      for (const observer of [...this.observers]) {
        try {
          observer.deleted?.(String(id));
        } catch (error) {
          this.showUncaught(error);
        }
      }
    }
  }

  showUncaught(error: unknown): void {
    if (error instanceof NoBrowserError) return;
    // An interrupted cell says so once, however many of its tasks were stopped.
    const run = causes.getStore()?.run ?? this.#latest;
    if (error instanceof Interrupted && run && (run.interrupted || !run.finished)) return;
    this.publish(errorOutput(error));
  }

  openComm(target: string, opening: CommMessage, options?: CommOptions): Comm {
    return this.comms.open(target, opening, options);
  }

  acceptComms(target: string, accept: (comm: Comm, opening: CommMessage) => void): void {
    this.comms.accept(target, accept);
  }

  currentCell(): Cell | undefined {
    return causes.getStore()?.run?.cell;
  }

  senderOf(cell: Cell): string | undefined {
    return JSON.parse(this.#runs.get(cell)?.request.header ?? "{}").session;
  }

  runInCell<T>(cell: Cell, task: () => T): T {
    const cause = causes.getStore();
    return causes.run(
      { run: this.#runs.get(cell) ?? cause?.run, commParent: cause?.commParent },
      task,
    );
  }

  observe(observer: CellObserver): () => void {
    this.observers.add(observer);
    return () => this.observers.delete(observer);
  }

  describeError(error: unknown): ErrorReport {
    return describeError(error);
  }

  /** nbclient stops listening to a finished cell, so what comes late goes to the one that runs. */
  #runFor(output: Output | Promise<unknown>): CellRun | undefined {
    const { run = this.#latest, commParent } = causes.getStore() ?? {};
    const isUnheard = run?.finished && !run.silent && !run.cell.interactive && !commParent;
    const canMove = "type" in output && output.type !== "clear_output";
    return isUnheard && canMove && !this.#latest?.finished ? this.#latest : run;
  }

  #emit(run: CellRun, output: Output): void {
    if (run.silent) return;
    this.#link.send(toMessage(run, output));
    this.observers.tellOutput(run.cell, output, (error) => this.#emit(run, errorOutput(error)));
  }
}
