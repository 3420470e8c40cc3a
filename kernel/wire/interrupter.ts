import { RAISE_INTERRUPT } from "../runtime-names.js";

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
  #timers: NodeJS.Timeout[] = [];

  constructor(delegate: InterrupterDelegate) {
    this.#delegate = delegate;
  }

  async interrupt(): Promise<void> {
    this.settle();
    this.#timers = [
      setTimeout(signalChildren, SIGNAL_CHILDREN_AFTER_MS),
      setTimeout(() => this.#delegate.stuck(), GIVE_UP_AFTER_MS),
    ];
    try {
      const { Session } = await import("node:inspector/promises");
      const session = new Session();
      session.connectToMainThread();
      // Ending the script with Runtime.terminateExecution would abort the process.
      await session.post("Runtime.evaluate", { expression: RAISE_INTERRUPT });
      session.disconnect();
    } catch {
      // A Node built without the inspector can still interrupt a cell that awaits.
    }
    this.#delegate.raised();
  }

  /** The main thread has answered. */
  settle(): void {
    for (const timer of this.#timers) clearTimeout(timer);
  }
}

/** Frees a cell that waits in `execSync`. Jupyter gives each kernel a process group of its own. */
function signalChildren(): void {
  try {
    if (process.platform !== "win32") process.kill(-process.pid, "SIGINT");
  } catch {
    // The kernel leads no group, and the one it is in is not its to signal.
  }
}
