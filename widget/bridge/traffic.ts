import { perSession } from "../../cells/host.js";
import type { ToBrowser, ToKernel } from "../protocol/messages.js";

export type TrafficListener = (from: "kernel" | "browser", message: ToBrowser | ToKernel) => void;

/** Those who hear every message on the bridge. The browser's log lines are among the messages. */
const listeners = perSession(() => new Set<TrafficListener>());

export const trafficListeners = {
  /** Returns a function that removes it. */
  add(listener: TrafficListener): () => void {
    const own = listeners().add(listener);
    return () => own.delete(listener);
  },
  [Symbol.iterator]: (): Iterator<TrafficListener> => listeners().values(),
};
