/** With no browser, a cell that waits for the user would wait for ever. This makes it an error. */

import { currentOwner, type Host, NoBrowserError, perHost } from "../../cells/host.js";
import { Ended } from "../../cells/owner.js";
import { hub } from "../bridge/hub.js";
import { currentCell } from "../cells.js";

const LOOK_MS = 500;
/** How long code that is still at work is given to make the change itself. */
const PATIENCE_MS = 10_000;
/** A process has these however idle it is. Any other is a timer, a request or the like. */
const STANDING = new Set(["MessagePort", "PipeWrap", "TTYWrap"]);
/** Of one core. Work on other threads, such as a query, shows in nothing else. */
const IDLE_SHARE = 0.1;

interface Wait {
  /** The number of the cell that began it, and when. */
  cell: number;
  since: number;
  fail(): void;
}

class Waits {
  readonly #all = new Set<Wait>();
  /** The running cell's number. Between cells a wait, such as a listening loop's, holds nothing up. */
  #running: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(host: Host) {
    this.#running = host.currentCell()?.count;
    host.observe({
      before: ({ count }) => this.#enter(count),
      after: () => this.#enter(undefined),
    });
  }

  add(wait: Wait): () => void {
    this.#all.add(wait);
    this.#watch();
    return () => {
      this.#all.delete(wait);
      this.#watch();
    };
  }

  #enter(cell: number | undefined): void {
    this.#running = cell;
    this.#watch();
  }

  #watch(): void {
    clearTimeout(this.#timer);
    if (this.#running === undefined || this.#all.size === 0) return;
    const usage = process.cpuUsage();
    // From an immediate, so that the timer does not count itself as work under way.
    this.#timer = setTimeout(() => setImmediate(() => this.#look(usage)), LOOK_MS);
  }

  #look(earlier: NodeJS.CpuUsage): void {
    const { user, system } = process.cpuUsage(earlier);
    const isIdle =
      (user + system) / 1000 < IDLE_SHARE * LOOK_MS &&
      process.getActiveResourcesInfo().every((resource) => STANDING.has(resource));
    if (this.#running === undefined || hub().isAttached) return;
    for (const wait of [...this.#all]) {
      const isOverdue = wait.cell === this.#running && performance.now() - wait.since > PATIENCE_MS;
      if (isIdle || isOverdue) wait.fail();
    }
    this.#watch();
  }
}

const waits = perHost((host) => new Waits(host));

/**
 * Calls `reject` if a wait for the user can never end: it holds up a cell that no browser shows, or
 * its run is over. Returns a function to call when the wait is over.
 */
export function rejectIfUnattended(what: string, reject: (error: Error) => void): () => void {
  const [cell, owner] = [currentCell(), currentOwner()];
  const end = (): void => reject(new Ended(`The run that waited for ${what} has ended`));
  // Rejecting a later wait at once would make a loop that catches the error spin.
  const cancel = owner?.hasEnded ? owner.afterGrace(end) : owner?.onEnd(end);
  if (cell?.interactive !== false) return () => cancel?.();
  // Made here, so that its stack has the line that waits.
  const error = new NoBrowserError(
    `[cellwire] This cell waits for ${what}, but it runs with no browser, so nobody can answer.`,
  );
  const stop = waits().add({
    cell: cell.count,
    since: performance.now(),
    fail: () => reject(error),
  });
  return () => {
    cancel?.();
    stop();
  };
}
