const WAITING = 0;
const OWN_SIGNALS = 1;

/**
 * Lets the socket thread free a main thread that is blocked on a child process. The child's id is
 * not known, so the signal goes to the process group, which Jupyter makes for each kernel.
 */
export class ChildWait {
  readonly #shared: Int32Array;

  /** `shared` is two counters, which both threads see. */
  constructor(shared: Int32Array) {
    this.#shared = shared;
  }

  during<T>(wait: () => T): T {
    Atomics.add(this.#shared, WAITING, 1);
    try {
      return wait();
    } finally {
      Atomics.sub(this.#shared, WAITING, 1);
    }
  }

  /** Returns whether there was a wait to end. */
  interrupt(): boolean {
    if (process.platform === "win32" || Atomics.load(this.#shared, WAITING) === 0) return false;
    Atomics.add(this.#shared, OWN_SIGNALS, 1);
    try {
      process.kill(-process.pid, "SIGINT");
    } catch {
      // The kernel leads no group, and the one it is in is not its to signal.
      Atomics.sub(this.#shared, OWN_SIGNALS, 1);
    }
    return true;
  }

  /** Call for each SIGINT. The kernel's own may be heard late, when the next cell has begun. */
  takeOwnSignal(): boolean {
    if (Atomics.load(this.#shared, OWN_SIGNALS) === 0) return false;
    Atomics.sub(this.#shared, OWN_SIGNALS, 1);
    return true;
  }
}
