/** The steps of running one cell. The kernel, `run`, `serve` and the test host all use them. */
import timers from "node:timers/promises";
import { isPromise } from "node:util/types";
import { within } from "../context.js";
import { type CellObserver, type CellOutcome, startHost } from "../host.js";
import type { CellHost } from "./cell-host.js";
import type { CellRun } from "./cell-run.js";
import { Interrupted, stopFlag } from "./guards.js";

// Taken now, so that a user's test with fake timers can still run a cell.
const { setTimeout: delay, setImmediate: nextTurn } = timers;

export interface CellSteps {
  /** The result is in an array, so that a thenable such as a query builder is not run. */
  evaluate(): Promise<[unknown]>;
  show(result: unknown): void;
  /** The ids of the cells that were deleted since the last cell ran. */
  deleted?: string[];
}

async function tellObservers(
  host: CellHost,
  run: CellRun,
  tell: (observer: CellObserver) => void | Promise<void>,
): Promise<void> {
  if (run.silent) return;
  startHost(host);
  for (const observer of [...host.observers]) {
    try {
      const work = tell(observer);
      if (work) await run.interruptible(work);
    } catch (error) {
      run.publish(host.errorOutput(error));
    }
  }
}

async function evaluate(host: CellHost, run: CellRun, steps: CellSteps): Promise<CellOutcome> {
  const asBody = <T>(task: () => T): T => within({ ...run.context, isCellBody: true }, task);
  try {
    const endings = (steps.deleted ?? []).map((id) => host.deleteCell(id));
    if (!run.silent) endings.push(host.owners.replace(run.owner));
    await tellObservers(host, run, (observer) => observer.before?.(run.cell));
    if (run.interrupted) throw new Interrupted();
    await run.interruptible(Promise.all(endings));
    const [result] = await run.interruptible(asBody(steps.evaluate));
    // Showing a promise would wait for it, and `job = start()` is how a cell avoids that.
    if (!run.silent && !run.owner.hasEnded && !isPromise(result)) asBody(() => steps.show(result));
    await run.interruptible(run.drained());
    return { ok: true, result };
  } catch (error) {
    return { ok: false, error };
  }
}

/** Ends the cell's previous run, runs the cell, and resolves when all its outputs are published. */
export function runCell(host: CellHost, run: CellRun, steps: CellSteps): Promise<CellOutcome> {
  return within(run.context, async () => {
    const outcome = await evaluate(host, run, steps);
    await stopFlag.lowered();
    if (!outcome.ok && run.owner.hasEnded) host.showUncaught(outcome.error);
    else if (!outcome.ok) run.publish(host.errorOutput(outcome.error));
    // Wait one turn, so that output from pending callbacks goes to this cell. A timer costs a
    // millisecond, so only a front end that ignores late output waits for timers too.
    if (!run.cell.interactive) await delay(0);
    await nextTurn();
    await run.drained();
    await tellObservers(host, run, (observer) => observer.after?.(run.cell, outcome));
    await run.drained();
    return outcome;
  });
}
