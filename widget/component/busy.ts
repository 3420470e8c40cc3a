/** Changes are sent when the event loop turns. This sends some from code that keeps it waiting. */
import { findHost } from "../../host.js";
import { hub } from "../bridge/hub.js";
import { shown } from "../output/shown.js";
import { type Component, liveViewOf } from "./component.js";
import { untracked } from "./signals.js";

const INTERVAL_MS = 100;

const unsent = new Set<Component>();
/** When the first change of this turn came, or the last were sent. Unset between turns. */
let since: number | undefined;
let lastSent = Number.NEGATIVE_INFINITY;

/**
 * Call after a change. Within a short turn it does nothing, so that changes still make one update.
 * An urgent change is not kept waiting to see whether the turn will be long.
 */
export function showDespiteWork(component: Component, isUrgent = false): void {
  unsent.add(component);
  const now = performance.now();
  if (since === undefined) {
    since = isUrgent ? lastSent : now;
    setImmediate(() => {
      since = undefined;
      unsent.clear();
    });
  }
  if (now - since < INTERVAL_MS || !findHost()) return;
  since = Number.POSITIVE_INFINITY;
  const components = [...unsent];
  unsent.clear();
  try {
    showAtOnce(components);
  } finally {
    since = lastSent = performance.now();
  }
}

export function showAtOnce(components: Component[]): void {
  const views = components.map(liveViewOf);
  untracked(() => hub().preview(views) || shown().republish(views));
}
