import type { Cell, Output } from "../../host.js";
import type { Request } from "../wire/messages.js";
import { Queue } from "../wire/queue.js";
import { describeError } from "./describe-error.js";
import { Interrupted } from "./interrupted.js";

interface Slot {
  ready: boolean;
  output?: Output | undefined;
}

export function errorOutput(error: unknown): Output {
  return { type: "error", ...describeError(error) };
}

/** One run of a cell: the request behind it, and its outputs in their order. */
export class CellRun {
  readonly cell: Cell;
  readonly request: Request;
  readonly silent: boolean;
  finished = false;
  interrupted = false;
  readonly #emit: (run: CellRun, output: Output) => void;
  readonly #slots = new Queue<Slot>();
  readonly #onInterrupt = new Set<() => void>();
  #onDrained: (() => void) | undefined;

  constructor(request: Request, count: number, emit: (run: CellRun, output: Output) => void) {
    const { content, metadata } = request;
    this.request = request;
    this.silent = content.silent === true;
    this.#emit = emit;
    this.cell = {
      id: typeof metadata.cellId === "string" ? metadata.cellId : undefined,
      source: typeof content.code === "string" ? content.code : "",
      count,
      interactive: content.allow_stdin === true,
    };
  }

  publish(output: Output | Promise<Output | undefined>): void {
    if (!("then" in output)) {
      if (this.#slots.length === 0) this.#emit(this, output);
      else this.#slots.push({ ready: true, output });
      return;
    }
    const slot: Slot = { ready: false };
    this.#slots.push(slot);
    void output.then(undefined, errorOutput).then((settled) => {
      Object.assign(slot, { ready: true, output: settled });
      this.#flush();
    });
  }

  /** Resolves when no promised output is outstanding. */
  async drained(): Promise<void> {
    if (this.#slots.length === 0) return;
    await new Promise<void>((resolve) => {
      this.#onDrained = resolve;
    });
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
    for (let index = 0; index < this.#slots.length; index++)
      (this.#slots.at(index) as Slot).ready = true;
    this.#flush();
  }

  #flush(): void {
    while (this.#slots.at(0)?.ready) {
      const output = this.#slots.shift()?.output;
      try {
        if (output) this.#emit(this, output);
      } catch (error) {
        this.#emit(this, errorOutput(error));
      }
    }
    if (this.#slots.length === 0) this.#onDrained?.();
  }
}
