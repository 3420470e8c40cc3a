import { describeError } from "../errors/describe-error.js";
import type { Cell, Output } from "../host.js";
import { Interrupted } from "./interrupted.js";
import { OutputQueue } from "./output-queue.js";

interface Request {
  header: string;
  identities: Uint8Array[];
  content: Record<string, unknown>;
  metadata: Record<string, unknown>;
}

export function errorOutput(error: unknown): Output {
  return { type: "error", ...describeError(error) };
}

/** One run of a cell: the request behind it, and its outputs in their order. */
export class CellRun extends OutputQueue {
  readonly cell: Cell;
  readonly request: Request;
  readonly silent: boolean;
  finished = false;
  interrupted = false;
  readonly #onInterrupt = new Set<() => void>();

  constructor(request: Request, count: number, emit: (run: CellRun, output: Output) => void) {
    super((output) => emit(this, output), errorOutput);
    const { content, metadata } = request;
    this.request = request;
    this.silent = content.silent === true;
    this.cell = {
      id: typeof metadata.cellId === "string" ? metadata.cellId : undefined,
      source: typeof content.code === "string" ? content.code : "",
      count,
      interactive: content.allow_stdin === true,
    };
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

  /** Gives up on all that the cell waits for, promised outputs included. */
  interrupt(): void {
    this.interrupted = true;
    for (const listener of this.#onInterrupt) listener();
    this.#onInterrupt.clear();
    this.giveUp();
  }
}
