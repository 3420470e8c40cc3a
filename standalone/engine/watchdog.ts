/** Stops a visitor's code that keeps the event loop, and so every other visitor, waiting. */
import { Worker } from "node:worker_threads";
import { outside } from "../../cells/context.js";
import { setGlobal, stopFlag } from "../../cells/run/guards.js";
import { RAISE } from "../../cells/runtime-names.js";
import { currentSession, type ProgramSession } from "./session.js";

const BEATS_PER_LIMIT = 10;

export interface WatchdogData {
  /** Rises for as long as the main thread's event loop turns. */
  beats: Int32Array;
  intervalMs: number;
}

/**
 * Stops a session's code once it has kept all others waiting for `limitMs`. A thread notices that the
 * event loop stands still, and has the inspector run a check in the middle of whatever is running.
 */
export function stopLoopsAfter(limitMs: number): void {
  const workerData: WatchdogData = {
    beats: new Int32Array(new SharedArrayBuffer(4)),
    intervalMs: limitMs / BEATS_PER_LIMIT,
  };
  /** How many samples found each session running since the event loop last turned. */
  const samples = new Map<ProgramSession, number>();
  const culprits = new Set<ProgramSession | undefined>();

  function stop(): void {
    if (!culprits.has(currentSession())) return;
    outside(() => setImmediate(lower));
    throw new Error(
      `[cellwire] This code ran for ${limitMs / 1000} s without a pause, and was stopped so that other visitors can be served.`,
    );
  }

  function lower(): void {
    stopFlag.lower();
    for (const session of culprits) session?.noteLoop();
    culprits.clear();
  }

  setGlobal(RAISE, () => {
    const session = currentSession();
    if (!session) return;
    samples.set(session, (samples.get(session) ?? 0) + 1);
    if ((samples.get(session) as number) < BEATS_PER_LIMIT) return;
    culprits.add(session);
    stopFlag.raise(stop);
  });
  outside(() => {
    setInterval(() => {
      Atomics.add(workerData.beats, 0, 1);
      samples.clear();
      if (culprits.size > 0) lower();
    }, workerData.intervalMs / 2).unref();
    const entry = new URL("./engine-watchdog.js", import.meta.url);
    new Worker(entry, { workerData, resourceLimits: { maxYoungGenerationSizeMb: 1 } })
      .on("error", (error) =>
        console.error(`[cellwire] Endless loops cannot be stopped: ${error.message}`),
      )
      .unref();
  });
}
