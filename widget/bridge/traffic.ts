import { perSession } from "../../cells/host.js";
import type { ToBrowser, ToKernel } from "../protocol/messages.js";

export type TrafficListener = (from: "kernel" | "browser", message: ToBrowser | ToKernel) => void;

/** Those who hear every message on the bridge. The browser's log lines are among the messages. */
export const trafficListeners: () => Set<TrafficListener> = perSession(() => new Set());
