import type { Cell } from "../host.js";
import { Queue } from "../queue.js";
import { sizeIfSmall } from "./small-data.js";

/** How many of the latest results are kept, whatever their size. */
const RECENT = 3;
/** Older results that are small data are kept too, up to this much in all. */
const MAX_SMALL_BYTES = 8_000_000;

/** Reads a result for as long as something else keeps it alive. */
function weakReader(count: number, held: WeakRef<object> | undefined): () => object {
  return () => {
    const value = held?.deref();
    if (value) return value;
    throw new Error(
      `[cellwire] Out[${count}] was released to free memory. To keep a result, assign it to a variable.`,
    );
  };
}

/** The results of earlier cells: `_` and `Out`. */
export class Results {
  /** By execution count. A result that is held weakly is not listed, since reading it may throw. */
  readonly byCount: Record<number, unknown> = {};
  latest: unknown;
  /** The id of the cell behind each recent result, oldest first. */
  readonly #recent = new Map<number, string | undefined>();
  /** The older results that are kept, and their sizes. */
  readonly #smallCounts = new Queue<number>();
  readonly #smallSizes = new Queue<number>();
  #smallBytes = 0;

  add({ id, count }: Cell, value: unknown): void {
    // Running a cell again ends what it made, such as components, so they must not be kept alive here.
    for (const [older, cellId] of this.#recent) if (id && cellId === id) this.#age(older);
    if (value === undefined) return;
    this.latest = value;
    Reflect.set(this.byCount, count, value);
    this.#recent.set(count, id);
    for (const older of [...this.#recent.keys()].slice(0, -RECENT)) this.#age(older);
  }

  #age(count: number): void {
    this.#recent.delete(count);
    const size = sizeIfSmall(this.byCount[count]);
    if (size === undefined) return void this.#release(count);
    this.#smallCounts.push(count);
    this.#smallSizes.push(size);
    this.#smallBytes += size;
    while (this.#smallBytes > MAX_SMALL_BYTES) {
      this.#smallBytes -= this.#smallSizes.shift() as number;
      this.#release(this.#smallCounts.shift() as number);
    }
  }

  #release(count: number): void {
    const value = this.byCount[count];
    const held = Object(value) === value ? new WeakRef(value as object) : undefined;
    Reflect.defineProperty(this.byCount, count, {
      get: weakReader(count, held),
      enumerable: false,
    });
  }
}
