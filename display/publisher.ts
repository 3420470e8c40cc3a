/** Publishes outputs that may still be rendering, so that each display ends on its newest value. */
import { type Cell, type Host, type Output, perHost, type RichOutput } from "../cells/host.js";
import { andThen, isPromise, type Maybe } from "./maybe.js";

interface Turn {
  number: number;
  output: RichOutput;
}

/**
 * A host keeps the order within one cell. But while an output renders it holds back the rest of its
 * cell, and an update from another cell, timer or route can overtake them.
 */
class Publisher {
  readonly #host: Host;
  readonly #rendering = new Map<Promise<unknown>, Cell | undefined>();
  readonly #numbers = new WeakMap<Output, number>();
  /** By display id, the newest value sent. It is kept only while something can be overtaken. */
  readonly #newest = new Map<string, Turn>();
  #count = 0;

  constructor(host: Host) {
    this.#host = host;
    host.observe({
      output: (_cell, output) => this.#noteSent(output),
      // What a finished cell was still rendering has been given up at an interrupt.
      after: (cell) => {
        for (const [work, owner] of this.#rendering) if (owner === cell) this.#forget(work);
      },
    });
  }

  get inProgress(): Promise<unknown> | undefined {
    return this.#rendering.size > 0 ? Promise.allSettled(this.#rendering.keys()) : undefined;
  }

  publish(given: Maybe<RichOutput>): void {
    const number = ++this.#count;
    const numbered = andThen(given, (output) => {
      const isUpdate = output.type === "update_display_data";
      if (isUpdate && this.#newerThan(number, output)) return undefined;
      this.#numbers.set(output, number);
      return output;
    });
    if (numbered) this.#host.publish(numbered);
    if (!isPromise(numbered)) return;
    this.#rendering.set(numbered, this.#host.currentCell());
    const forget = (): void => this.#forget(numbered);
    numbered.then(forget, forget);
  }

  #newerThan(number: number, { displayId }: RichOutput): Turn | undefined {
    const newest = this.#newest.get(displayId as string);
    return newest && newest.number > number ? newest : undefined;
  }

  #noteSent(output: Output): void {
    const number = this.#numbers.get(output);
    if (number === undefined || !("data" in output) || output.displayId === undefined) return;
    const newer = this.#newerThan(number, output);
    if (newer) queueMicrotask(() => this.#sendAgain(newer));
    else if (this.#rendering.size > 0 || this.#newest.size > 0) {
      this.#newest.set(output.displayId, { number, output });
    }
  }

  #sendAgain({ number, output }: Turn): void {
    if (this.#newerThan(number, output)) return;
    const update: RichOutput = { ...output, type: "update_display_data" };
    this.#numbers.set(update, number);
    this.#host.publish(update);
  }

  #forget(work: Promise<unknown>): void {
    this.#rendering.delete(work);
    if (this.#rendering.size > 0) return;
    // By then the host has sent what it held back.
    setImmediate(() => this.#rendering.size === 0 && this.#newest.clear());
  }
}

export const publisher: () => Publisher = perHost((host) => new Publisher(host));
