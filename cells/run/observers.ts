import type { Cell, CellObserver, Output } from "../host.js";

/** Those who watch a host's cells. */
export class Observers extends Set<CellObserver> {
  #isShowingError = false;

  /** Tells each of an output. What one throws goes to `showError`, which makes an output of it. */
  tellOutput(cell: Cell, output: Output, showError: (error: unknown) => void): void {
    for (const observer of this) {
      try {
        observer.output?.(cell, output);
      } catch (error) {
        // The observer hears of its own error too, and may well throw again.
        if (this.#isShowingError) continue;
        this.#isShowingError = true;
        showError(error);
        this.#isShowingError = false;
      }
    }
  }
}
