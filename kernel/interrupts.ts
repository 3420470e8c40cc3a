import { causes } from "../cells/context.js";
import { Interrupted } from "../cells/run/interrupted.js";
import { RAISE, STOP, WATCH } from "../cells/runtime-names.js";

function stop(): never {
  throw new Interrupted();
}

/** Async work that a cell has under way when it is interrupted ends at its next step. */
function watch(): (() => void) | undefined {
  const cause = causes.getStore();
  const run = cause?.isCellBody ? cause.run : undefined;
  if (!run || run.finished || run.interrupted) return undefined;
  return () => {
    // While the flag is up, the cell has not been told yet.
    if (run.interrupted || Reflect.get(globalThis, STOP)) stop();
  };
}

export function setGlobal(name: string, value: unknown): void {
  // V8 folds a global that was never changed into optimised code, which makes the check free.
  Reflect.deleteProperty(globalThis, name);
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

/** The flag that compiled loops test. It is up from an interrupt until the event loop next turns. */
export class Interrupts {
  #raised = false;
  #waiting: (() => void)[] = [];

  constructor() {
    setGlobal(STOP, undefined);
    setGlobal(WATCH, watch);
    setGlobal(RAISE, () => {
      this.#raised = true;
      setGlobal(STOP, stop);
    });
  }

  get raised(): boolean {
    return this.#raised;
  }

  lower(): void {
    this.#raised = false;
    setGlobal(STOP, undefined);
    for (const resume of this.#waiting.splice(0)) resume();
  }

  /** Resolves when it is safe to run code that the last interrupt was not meant for. */
  async lowered(): Promise<void> {
    if (this.#raised) await new Promise<void>((resume) => this.#waiting.push(resume));
  }
}
