import type { Cell, Host } from "../../cells/host.js";

/** Knows when the last page said goodbye, so that nothing waits afresh for one that is long gone. */
export class Departure {
  readonly #host: Host;
  #latest: Cell | undefined;
  #left: { time: number; sender: string | undefined } | undefined;

  constructor(host: Host) {
    this.#host = host;
    this.#latest = host.currentCell();
    host.observe({
      before: (cell) => {
        this.#latest = cell;
      },
    });
  }

  note(): void {
    this.#left ??= {
      time: Date.now(),
      sender: this.#latest && this.#host.senderOf?.(this.#latest),
    };
  }

  forget(): void {
    this.#left = undefined;
  }

  /** A page that has been opened since is another sender, though it may have yet to connect. */
  msSince(sender: string | undefined): number | undefined {
    const left = this.#left;
    return sender !== undefined && left?.sender === sender ? Date.now() - left.time : undefined;
  }
}
