/**
 * The rule of ownership. Whatever code starts belongs to one owner: a run of a cell, a cached
 * value, or a version of a local file. When the owner ends, what it owns is stopped.
 */

/** A cleanup that takes longer is left to finish by itself, so that it blocks no cell. */
const CLEANUP_PATIENCE_MS = 5000;

type Report = (error: unknown) => void;

/** Unwinds code whose owner has ended. It is not a failure, so it is never shown or logged. */
export class Ended extends Error {
  override name = "AbortError";
}

export function isEnded(error: unknown): boolean {
  return error instanceof Ended || (error instanceof Error && error.cause instanceof Ended);
}

function withPatience(work: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const message = `[cellwire] A function given to onCleanup() is still running after ${CLEANUP_PATIENCE_MS / 1000} s. Nothing waits for it any longer.`;
    const timer = setTimeout(() => reject(new Error(message)), CLEANUP_PATIENCE_MS);
    void Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

export class Owner {
  /** Stays the same when a cell runs again, or a value or a file is loaded again. */
  readonly key: string;
  /** How long work under way may go on after the end. Only `cellwire serve` sets a limit. */
  readonly graceMs: number;
  endedAt: number | undefined;
  /** While a cached value is computed: the session whose functions compute it. */
  borrowsFrom: object | undefined;
  #stops: Set<() => void> | undefined;
  #cleanups: (() => unknown)[] = [];

  constructor(key: string, graceMs = Infinity) {
    this.key = key;
    this.graceMs = graceMs;
  }

  /** Stops all that `owners` own, and then awaits their cleanups in turn, the newest first. */
  static async end(owners: Owner[], report: Report): Promise<void> {
    const ending = owners.filter((owner) => !owner.hasEnded);
    for (const owner of ending) owner.endedAt = performance.now();
    const stops = ending.flatMap((owner) => [...(owner.#stops ?? [])]);
    const cleanups = ending.flatMap((owner) => owner.#cleanups.splice(0)).reverse();
    for (const owner of ending) owner.#stops = undefined;
    for (const [index, step] of [...stops, ...cleanups].entries()) {
      try {
        const work = step();
        if (index >= stops.length && "then" in Object(work)) await withPatience(work);
      } catch (error) {
        report(error);
      }
    }
  }

  get hasEnded(): boolean {
    return this.endedAt !== undefined;
  }

  /** Calls `stop` at the end, or at once if that has passed. Returns a function that cancels it. */
  onEnd(stop: () => void): () => void {
    this.#stops ??= new Set();
    this.#stops.add(stop);
    if (this.hasEnded) queueMicrotask(() => this.#stops?.delete(stop) && stop());
    return () => this.#stops?.delete(stop);
  }

  /** Adds a function of the user's, which may be async. */
  onCleanup(cleanup: () => unknown): void {
    if (this.hasEnded) queueMicrotask(cleanup);
    else this.#cleanups.push(cleanup);
  }

  /** Calls `stop` once the grace period is over. Work that begins after the end gets a whole one. */
  afterGrace(stop: () => void): () => void {
    if (this.graceMs === Infinity) return () => {};
    let timer: NodeJS.Timeout | undefined;
    const cancel = this.onEnd(() => {
      timer = setTimeout(stop, this.graceMs).unref();
    });
    return () => {
      cancel();
      clearTimeout(timer);
    };
  }
}

/** The owners of one kernel or session, by their keys. */
export class Owners {
  /** Owns what no cell started. It ends with the kernel or the session. */
  readonly root: Owner;
  readonly #byKey = new Map<string, Owner>();
  readonly #report: Report;

  /** `report` receives what a cleanup throws. */
  constructor(report: Report, graceMs?: number) {
    this.root = new Owner("", graceMs);
    this.#report = report;
  }

  create(key: string): Owner {
    return new Owner(key, this.root.graceMs);
  }

  /** Ends the previous owner with the same key. Resolves when its cleanups are done. */
  replace(owner: Owner): Promise<void> {
    const ending = this.end(owner.key);
    this.#byKey.set(owner.key, owner);
    return this.root.hasEnded ? this.end(owner.key) : ending;
  }

  end(key: string): Promise<void> {
    const owner = this.#byKey.get(key);
    this.#byKey.delete(key);
    return Owner.end(owner ? [owner] : [], this.#report);
  }

  /** The cells' cleanups come first, since they may still use a cached value or a local file. */
  endAll(): Promise<void> {
    const isCell = ({ key }: Owner): number => Number(key.startsWith("cell "));
    const all = [this.root, ...this.#byKey.values()].sort((a, b) => isCell(a) - isCell(b));
    this.#byKey.clear();
    return Owner.end(all, this.#report);
  }
}
