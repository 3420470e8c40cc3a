/** Answers the checks that the compiler puts in loops and after each `await`. */
import { currentContext } from "../context.js";
import { Ended } from "../owner.js";
import { STOP, WATCH } from "../runtime-names.js";

export class Interrupted extends Error {
  constructor() {
    super("The kernel was interrupted");
  }
}
Interrupted.prototype.name = "Interrupted";

let isRaised = false;
const waiting: (() => void)[] = [];

export function setGlobal(name: string, value: unknown): void {
  // V8 folds a global that was never changed into optimised code, which makes the check free.
  Reflect.deleteProperty(globalThis, name);
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

/** The flag that compiled loops test. It stays raised until the event loop next turns. */
export const stopFlag = {
  get isRaised(): boolean {
    return isRaised;
  },
  /** Every loop calls `stop` at its next step. */
  raise(stop: () => void): void {
    isRaised = true;
    setGlobal(STOP, stop);
  },
  lower(): void {
    isRaised = false;
    setGlobal(STOP, undefined);
    for (const resume of waiting.splice(0)) resume();
  },
  /** Resolves when it is safe to run code that the flag was not raised for. */
  async lowered(): Promise<void> {
    if (isRaised) await new Promise<void>((resume) => waiting.push(resume));
  },
};

/**
 * Makes the check for one call of an async function. An interrupt ends the cell's async work at its
 * next step. The end of a grace period stops code only where it is about to repeat, because after
 * an `await` it may hold a connection that no `finally` block guards yet.
 */
function watch(): ((step?: "loop" | "recursion") => void) | undefined {
  const { run, isCellBody, session, owner = session?.host.owners.root } = currentContext();
  const running = isCellBody && run && !run.finished && !run.interrupted ? run : undefined;
  if (!running && (!owner || owner.graceMs === Infinity)) return undefined;
  const calledAt = owner?.hasEnded ? performance.now() : 0;
  return (step) => {
    if (running?.interrupted) throw new Interrupted();
    // While the flag is raised, the cell has not been told yet.
    if (running && isRaised) Reflect.get(globalThis, STOP)();
    if (!step || owner?.endedAt === undefined) return;
    // A function that a `finally` block calls late gets a whole grace period for its own loops.
    const since = Math.max(owner.endedAt, step === "loop" ? calledAt : 0);
    if (performance.now() - since > owner.graceMs) throw new Ended("The session has ended");
  };
}

export function installGuards(): void {
  stopFlag.lower();
  setGlobal(WATCH, watch);
}
