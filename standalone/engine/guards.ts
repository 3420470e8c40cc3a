/** Answers the checks that the kernel's transform puts in loops and after each `await`. */
import { Worker } from "node:worker_threads";
import { RAISE, STOP, WATCH } from "../../cells/runtime-names.js";
import { setGlobal } from "../../kernel/interrupts.js";
import { type Owner, outside, presentOwner } from "./context.js";

const BEATS_PER_LIMIT = 10;

/** Unwinds the code of a session that is over. */
export class Ended extends Error {}

export interface WatchdogData {
  /** Rises for as long as the main thread's event loop turns. */
  beats: Int32Array;
  intervalMs: number;
}

/** A session's async work ends at its next step once the session has. */
function watch(): (() => void) | undefined {
  const owner = presentOwner();
  return (
    owner &&
    ((): void => {
      if (owner.hasEnded) throw new Ended("The session has ended");
    })
  );
}

export function installGuards(): void {
  setGlobal(STOP, undefined);
  setGlobal(WATCH, watch);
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
  /** How often each was found running since the last beat. A server that is only busy has no culprit. */
  const sightings = new Map<Owner, number>();
  const culprits = new Set<Owner | undefined>();

  function stop(): void {
    if (!culprits.has(presentOwner())) return;
    outside(() => setImmediate(lower));
    throw new Error(
      `[cellwire] This code ran for ${limitMs / 1000} s without a pause, and was stopped so that other visitors can be served.`,
    );
  }

  function lower(): void {
    setGlobal(STOP, undefined);
    for (const owner of culprits) owner?.noteLoop();
    culprits.clear();
  }

  setGlobal(RAISE, () => {
    const owner = presentOwner();
    if (!owner) return;
    sightings.set(owner, (sightings.get(owner) ?? 0) + 1);
    if ((sightings.get(owner) as number) < BEATS_PER_LIMIT) return;
    culprits.add(owner);
    setGlobal(STOP, stop);
  });
  outside(() => {
    setInterval(() => {
      Atomics.add(workerData.beats, 0, 1);
      sightings.clear();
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
