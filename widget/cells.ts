/** Ties what the library makes for a cell to that cell's run, and so to its owner. */
import { currentContext } from "../cells/context.js";
import { type Cell, currentOwner, findHost, getHost, perHost } from "../cells/host.js";
import type { Owner } from "../cells/owner.js";
import { router } from "../server/app.js";

const BRIEFLY_MS = 10_000;

export class Run {
  readonly cell: Cell;
  readonly number: number;
  readonly kept = new Set<object>();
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
    for (const set of [this.kept, this.#fresh, this.#ageing]) set.clear();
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
  byCell: new WeakMap<Cell, Run>(),
  byNumber: new Map<number, Run>(),
  count: 0,
}));

export function currentCell(): Cell | undefined {
  return findHost()?.currentCell();
}

/** It is made on first use, so that plain cells cost nothing. */
export function runOf(cell: Cell): Run {
  const all = runs();
  const known = all.byCell.get(cell);
  if (known) return known;
  const run = new Run(cell, ++all.count);
  all.byCell.set(cell, run);
  all.byNumber.set(run.number, run);
  getHost()
    .ownerOf(cell)
    .onEnd(() => {
      all.byCell.delete(cell);
      all.byNumber.delete(run.number);
      run.end();
    });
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

/** Calls `stop` when the current owner ends. Returns a function that cancels that. */
export function onRerun(stop: () => void): () => void {
  return currentOwner()?.onEnd(stop) ?? (() => {});
}

/**
 * A listener on another owner's object is removed when the listener's owner ends, or it would be
 * added again by each run. A listener on the same owner's object lasts as long as that object.
 */
export function listenUntilRerun(targetOwner: Owner | undefined, remove: () => void): () => void {
  const cancel = targetOwner === currentOwner() ? undefined : onRerun(remove);
  return () => {
    cancel?.();
    remove();
  };
}

/**
 * Calls `cleanup` when the current run of the cell ends: when the cell runs again or is deleted,
 * when its visitor leaves, or when the kernel shuts down. Inside `cache`, the cleanup belongs to the
 * cached value instead. The cell's next run waits for an async cleanup.
 *
 * @example
 * const db = await connect();
 * onCleanup(() => db.close());
 */
export function onCleanup(cleanup: () => unknown): void {
  if (typeof cleanup !== "function") {
    throw new TypeError(
      "[cellwire] onCleanup() takes a function, as in onCleanup(() => db.close()).",
    );
  }
  (currentOwner() ?? getHost().owners.root).onCleanup(cleanup);
}

const authors = new WeakSet<Owner>();

router.currentAuthor = () => {
  const { owner, run } = currentContext();
  if (!owner) return undefined;
  const { key, hasEnded } = owner;
  if (!authors.has(owner) && !hasEnded) owner.onEnd(() => router.forgetAuthor(key));
  authors.add(owner);
  return {
    key,
    run: owner,
    hasEnded,
    anonymous: owner === run?.owner && run.cell.id === undefined,
  };
};
