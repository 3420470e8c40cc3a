/** Preact's signals, with reads that can be followed across `await`. */
import { AsyncLocalStorage } from "node:async_hooks";
import * as preact from "@preact/signals-core";
import { inOwnSession, ownListener } from "../../cells/listener.js";
import { onRerun } from "../cells.js";

export interface ReadonlySignal<T> {
  /** Reading it makes the render, effect or computed that is running depend on it. */
  readonly value: T;
  /** Reads without depending on it. */
  peek(): T;
}

export interface Signal<T> extends ReadonlySignal<T> {
  value: T;
}

type Source = TrackedSignal<unknown> | TrackedComputed<unknown>;
/** The signals that were read, each with the value first seen. */
export type Reads = Map<Source, unknown>;

/** What one render has read and written. Nothing is noted once `reads` is unset. */
export interface Accesses {
  reads?: Reads;
  writes?: Set<Source>;
}

const FAILED = Symbol("the computed threw");
const asyncReads = new AsyncLocalStorage<Accesses>();
/** Overrides `asyncReads` during synchronous work. `null` discards the reads. */
let directReads: Reads | null | undefined;

function note(source: Source, value: unknown): void {
  const reads = directReads === undefined ? asyncReads.getStore()?.reads : directReads;
  if (reads && !reads.has(source)) reads.set(source, value);
}

function readingInto<T>(reads: typeof directReads, task: () => T): T {
  const outer = directReads;
  directReads = reads;
  try {
    return task();
  } finally {
    directReads = outer;
  }
}

/**
 * Runs `task` and returns its result. The signals that it reads are not followed.
 *
 * @example
 * effect(() => console.log(count.value, untracked(() => slider.value)));
 */
export function untracked<T>(task: () => T): T {
  return readingInto(null, () => preact.untracked(task));
}

/**
 * Runs `task` and returns its result. Effects and links wait until it returns, and then run once.
 *
 * @example
 * batch(() => { width.value = 4; height.value = 3; });
 */
export function batch<T>(task: () => T): T {
  return preact.batch(task);
}

/** Notes in `scope` what `task` reads and writes, also after an await. */
export function collectAccesses<T>(scope: Accesses, task: () => T): T {
  return preact.untracked(() => readingInto(undefined, () => asyncReads.run(scope, task)));
}

export class TrackedSignal<T> extends preact.Signal<T> {
  override get value(): T {
    const value = super.value;
    note(this, value);
    return value;
  }

  override set value(value: T) {
    const scope = asyncReads.getStore();
    if (scope?.reads) {
      scope.writes ??= new Set();
      scope.writes.add(this);
    }
    super.value = value;
  }

  override peek(): T {
    return untracked(() => this.value);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return { value: this.peek() };
  }
}

class TrackedComputed<T> extends preact.Computed<T> {
  sources: Reads = new Map();

  constructor(given: () => T) {
    const compute = inOwnSession(given);
    super(() => {
      this.sources = new Map();
      return readingInto(this.sources, compute);
    });
  }

  override get value(): T {
    let value: unknown = FAILED;
    try {
      value = super.value;
      return value as T;
    } finally {
      note(this, value);
    }
  }

  override set value(_value: T) {
    throw new TypeError("[cellwire] A computed cannot be set. Set a signal that it reads.");
  }

  override peek(): T {
    return untracked(() => this.value);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return { value: this.peek() };
  }
}

function valueNow(source: Source): unknown {
  try {
    return source.value;
  } catch {
    return FAILED;
  }
}

function anyChanged(reads: Reads): boolean {
  for (const [source, seen] of reads) if (!Object.is(valueNow(source), seen)) return true;
  return false;
}

export function haveChanged(reads: Reads): boolean {
  return untracked(() => anyChanged(reads));
}

/** Calls `changed` once, when any of the signals differs from what was read. Returns a stop. */
export function onFirstChange(reads: Reads, changed: () => void): () => void {
  let done = false;
  return preact.effect(() => {
    // Having read nothing, the effect is never woken again.
    if (done || !readingInto(null, () => anyChanged(reads))) return;
    done = true;
    changed();
  });
}

/** Whether any signal that was read passes `test`, those behind a computed included. */
function anyRead(
  reads: Reads,
  test: (source: Source) => boolean,
  seen = new Set<Source>(),
): boolean {
  return [...reads.keys()].some((source) => {
    if (seen.has(source)) return false;
    seen.add(source);
    return test(source) || ("sources" in source && anyRead(source.sources, test, seen));
  });
}

export function outdatedItself({ reads, writes }: Accesses): boolean {
  return (
    !!reads && !!writes && anyRead(reads, (source) => writes.has(source)) && haveChanged(reads)
  );
}

export function currentValues(reads: Reads): Reads {
  return untracked(() => new Map([...reads.keys()].map((source) => [source, valueNow(source)])));
}

/**
 * A value whose readers follow it.
 *
 * @example
 * const count = signal(0);
 * count.value++;
 */
export function signal<T>(value: T): Signal<T> {
  return new TrackedSignal(value);
}

/**
 * A value worked out from signals, again only when one of them has changed.
 *
 * @example
 * const double = computed(() => count.value * 2);
 */
export function computed<T>(compute: () => T): ReadonlySignal<T> {
  return new TrackedComputed(compute);
}

/**
 * Runs `task` now, and whenever a signal that it read changes. It may return a clean-up function.
 * Returns a function that stops it. It also stops when its cell runs again.
 *
 * @example
 * effect(() => console.log(count.value));
 */
export function effect(task: () => unknown): () => void {
  const run = ownListener((step: () => unknown) => step());
  const stop = preact.effect(() => {
    const cleanup = readingInto(null, () => run(task));
    return typeof cleanup === "function" ? () => void run(cleanup as () => void) : undefined;
  });
  const cancel = onRerun(stop);
  return () => {
    cancel();
    stop();
  };
}
