/** Long work is a generator that yields where it may pause. It runs at once, or in slices. */
import { setImmediate as nextTurn } from "node:timers/promises";

export type Work<T> = Generator<void, T>;

/** Rows between two places to pause. */
export const BATCH = 2048;
const SLICE_MS = 8;

export function* inBatches(count: number, task: (from: number, to: number) => void): Work<void> {
  for (let from = 0; from < count; from += BATCH) {
    task(from, Math.min(from + BATCH, count));
    yield;
  }
}

export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Lets the kernel answer others between slices. The first slice runs before this returns. */
export async function inSlices<T>(work: Work<T>): Promise<T> {
  for (let end = performance.now() + SLICE_MS; ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < end) continue;
    await nextTurn();
    end = performance.now() + SLICE_MS;
  }
}
