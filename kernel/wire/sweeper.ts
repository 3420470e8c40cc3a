import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { isMainThread } from "node:worker_threads";
import { log } from "../../cells/process/log.js";

const SWEEP_EVERY_BYTES = 4 * 1024 * 1024;

type Collect = (options: { type: "minor" }) => void;

let collect: Collect | undefined;
let unswept = 0;

/**
 * Frees the buffers of earlier messages in this thread. Left to itself, V8 lets some 64 MB of them
 * gather in each, which would double what an upload costs.
 */
export function sweepAfter(buffers: readonly Uint8Array[]): void {
  for (const buffer of buffers) unswept += buffer.length;
  if (unswept < SWEEP_EVERY_BYTES) return;
  unswept = 0;
  try {
    collect ??= findCollector();
    collect({ type: "minor" });
  } catch (error) {
    collect = (): void => {};
    // Both threads find out, and one says so.
    if (!isMainThread)
      log(`This Node gives no access to gc, so uploads take more memory: ${error}`);
  }
}

/** Node does not promise that a flag set at run time has any effect. */
function findCollector(): Collect {
  // The flag gives `gc` only to contexts made from now on, so cells never see it.
  setFlagsFromString("--expose-gc");
  return runInNewContext("gc");
}
