import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const SWEEP_EVERY_BYTES = 4 * 1024 * 1024;

let collect: ((options: { type: "minor" }) => void) | undefined;
let unswept = 0;

/**
 * Frees the buffers of earlier messages in this thread. Left to itself, V8 lets some 64 MB of them
 * gather in each, which would double what an upload costs.
 */
export function sweepAfter(buffers: readonly Uint8Array[]): void {
  for (const buffer of buffers) unswept += buffer.length;
  if (unswept < SWEEP_EVERY_BYTES) return;
  unswept = 0;
  if (!collect) {
    // The flag gives `gc` only to contexts made from now on, so cells never see it.
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc");
  }
  collect?.({ type: "minor" });
}
