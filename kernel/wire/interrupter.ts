import { log } from "../../cells/process/log.js";
import { RAISE_INTERRUPT } from "../../cells/runtime-names.js";
import type { ChildWait } from "./child-wait.js";

/** By then the flag is on its way, so a loop around the child ends with it. */
const SIGNAL_CHILDREN_AFTER_MS = 300;
const GIVE_UP_AFTER_MS = 2000;

export interface InterrupterDelegate {
  /** The main thread's flag is up. It must be told, so that it ends the cell and lowers the flag. */
  raised(): void;
  stuck(): void;
}

/** Reaches the main thread while it spins: the inspector runs code between two of its steps. */
export class Interrupter {
  readonly #delegate: InterrupterDelegate;
  readonly #children: ChildWait;
  #timers: NodeJS.Timeout[] = [];
  #hasFailed = false;

  constructor(children: ChildWait, delegate: InterrupterDelegate) {
    this.#children = children;
    this.#delegate = delegate;
  }

  async interrupt(): Promise<void> {
    this.settle();
    const poll = setInterval(() => {
      if (this.#children.interrupt()) clearInterval(poll);
    }, SIGNAL_CHILDREN_AFTER_MS);
    this.#timers = [poll, setTimeout(() => this.#delegate.stuck(), GIVE_UP_AFTER_MS)];
    try {
      const { Session } = await import("node:inspector/promises");
      const session = new Session();
      session.connectToMainThread();
      // Ending the script with Runtime.terminateExecution would abort the process.
      await session.post("Runtime.evaluate", { expression: RAISE_INTERRUPT });
      session.disconnect();
    } catch (error) {
      if (!this.#hasFailed)
        log(`Without Node's inspector, only a cell that awaits can be interrupted: ${error}`);
      this.#hasFailed = true;
    }
    this.#delegate.raised();
  }

  /** The main thread has answered. */
  settle(): void {
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
