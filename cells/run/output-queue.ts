import type { Output } from "../host.js";
import { Queue } from "../queue.js";

interface Slot {
  ready: boolean;
  output?: Output | undefined;
}

/** Keeps a cell's outputs in order. An output that is still rendering delays those after it. */
export class OutputQueue {
  readonly #emit: (output: Output) => void;
  readonly #errorOutput: (error: unknown) => Output;
  readonly #slots = new Queue<Slot>();
  #onDrained: (() => void) | undefined;

  constructor(emit: (output: Output) => void, errorOutput: (error: unknown) => Output) {
    this.#emit = emit;
    this.#errorOutput = errorOutput;
  }

  publish(output: Output | Promise<Output | undefined>): void {
    if (!("then" in output)) {
      if (this.#slots.length === 0) this.#emit(output);
      else this.#slots.push({ ready: true, output });
      return;
    }
    const slot: Slot = { ready: false };
    this.#slots.push(slot);
    void output.then(undefined, this.#errorOutput).then((settled) => {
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

  /** Stops waiting for the outputs that are promised. */
  giveUp(): void {
    for (let index = 0; index < this.#slots.length; index++)
      (this.#slots.at(index) as Slot).ready = true;
    this.#flush();
  }

  #flush(): void {
    while (this.#slots.at(0)?.ready) {
      const output = this.#slots.shift()?.output;
      try {
        if (output) this.#emit(output);
      } catch (error) {
        this.#emit(this.#errorOutput(error));
      }
    }
    if (this.#slots.length === 0) this.#onDrained?.();
  }
}
