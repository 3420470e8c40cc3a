/** Ties what a cell makes to that cell's run, so that running it again or deleting it leaves nothing behind. */
import { stripVTControlCharacters } from "node:util";
import { type Cell, cellKey, findHost, findSession, onHost, perHost } from "../cells/host.js";
import { router } from "../server/app.js";
import { describeStacksWith } from "../server/failure.js";

const BRIEFLY_MS = 10_000;

export class Run {
  readonly cell: Cell;
  readonly number: number;
  readonly kept = new Set<object>();
  readonly cleanups = new Set<() => void>();
  /** The last live output, where a selector from this cell's code looks first. */
  lastOutput: string | undefined;
  #fresh = new Set<object>();
  #ageing = new Set<object>();
  #timer: NodeJS.Timeout | undefined;

  constructor(cell: Cell, number: number) {
    this.cell = cell;
    this.number = number;
  }

  /** Covers the time between rendering something and a browser saying that it shows it. */
  keepBriefly(thing: object): void {
    this.#fresh.add(thing);
    this.#timer ??= setInterval(() => this.#age(), BRIEFLY_MS).unref();
  }

  end(): void {
    for (const cleanup of this.cleanups) cleanup();
    for (const set of [this.cleanups, this.kept, this.#fresh, this.#ageing]) set.clear();
    this.#age();
  }

  #age(): void {
    [this.#ageing, this.#fresh] = [this.#fresh, new Set()];
    if (this.#ageing.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}

const runs = perHost(() => ({
  byKey: new Map<string, Run>(),
  byNumber: new Map<number, Run>(),
  count: 0,
}));

export function currentCell(): Cell | undefined {
  return findHost()?.currentCell();
}

/** The latest run of a cell. It is recorded on first need, so plain cells cost nothing. */
export function runOf(cell: Cell): Run {
  const all = runs();
  let run = all.byKey.get(cellKey(cell));
  if (!run) {
    run = new Run(cell, ++all.count);
    all.byKey.set(cellKey(cell), run);
    all.byNumber.set(run.number, run);
  }
  return run;
}

export function currentRun(): Run | undefined {
  const cell = currentCell();
  return cell && runOf(cell);
}

export function findRun(number: number): Run | undefined {
  return runs().byNumber.get(number);
}

export function keepUntilRerun(thing: object): void {
  currentRun()?.kept.add(thing);
}

/** Calls `cleanup` when the present cell runs again. Returns a function that cancels that. */
export function onRerun(cleanup: () => void): () => void {
  const cleanups = currentRun()?.cleanups.add(cleanup);
  return () => cleanups?.delete(cleanup);
}

/**
 * A listener on something from another cell is removed when the listening cell runs again, or it
 * would be stacked. One on something from the same run lasts as long as that thing does.
 */
export function listenUntilRerun(targetBornIn: Cell | undefined, remove: () => void): () => void {
  const cancel = targetBornIn === currentCell() ? undefined : onRerun(remove);
  return () => {
    cancel?.();
    remove();
  };
}

/**
 * Makes a callback run as the present session, also when another's change to a shared signal calls
 * it. Without sessions it is the callback itself.
 */
export function inOwnSession<Args extends unknown[], T>(
  callback: (...args: Args) => T,
): (...args: Args) => T {
  const host = findHost();
  const session = host?.session;
  if (!session) return callback;
  const cell = host.currentCell();
  return (...args) => {
    if (findSession() === session) return callback(...args);
    const call = (): T => callback(...args);
    return session.enter(() => (cell ? host.runInCell(cell, call) : call()));
  };
}

/** The same for a listener, whose failure is then its own session's, as is the wait for it. */
export function listenerInOwnSession<Args extends unknown[]>(
  listener: (...args: Args) => unknown,
): (...args: Args) => unknown {
  const host = findHost();
  if (!host?.session) return listener;
  const apart = inOwnSession((...args: Args): unknown => {
    try {
      const result = listener(...args);
      // Its rejection goes unhandled, and so is shown in this session.
      return result instanceof Promise ? undefined : result;
    } catch (error) {
      return host.publish({ type: "error", ...host.describeError(error) });
    }
  });
  return (...args) => (findSession() === host.session ? listener(...args) : apart(...args));
}

/** A thrown value's stack as plain text, in the cell's own lines where a kernel knows them. */
export function stackOf(error: unknown): string {
  const traceback = findHost()?.describeError(error).traceback.join("\n");
  const stack = traceback ?? String((error as Error | undefined)?.stack ?? "");
  return stripVTControlCharacters(stack);
}

describeStacksWith(stackOf);

router.currentAuthor = () => {
  const cell = currentCell();
  return cell && { key: cellKey(cell), run: cell, anonymous: cell.id === undefined };
};

function endRun(key: string): void {
  router.forgetAuthor(key);
  const run = runs().byKey.get(key);
  if (!run) return;
  runs().byKey.delete(key);
  runs().byNumber.delete(run.number);
  run.end();
}

onHost((host) => host.observe({ before: (cell) => endRun(cellKey(cell)), deleted: endRun }));
