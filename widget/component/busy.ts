/** Changes are sent when the event loop turns. This sends some from code that keeps it waiting. */
import { findHost, perSession } from "../../cells/host.js";
import { hub } from "../bridge/hub.js";
import { shown } from "../output/shown.js";
import { type Component, liveViewOf } from "./component.js";
import { untracked } from "./signals.js";

const INTERVAL_MS = 100;

const turns = perSession(() => ({
  unsent: new Set<Component>(),
  /** When the first change of this turn came, or the last were sent. Unset between turns. */
  since: undefined as number | undefined,
  lastSent: Number.NEGATIVE_INFINITY,
}));

/**
 * Call after a change. Within a short turn it does nothing, so that changes still make one update.
 * An urgent change is not kept waiting to see whether the turn will be long.
 */
export function showDespiteWork(component: Component, isUrgent = false): void {
  const work = turns();
  work.unsent.add(component);
  const now = performance.now();
  if (work.since === undefined) {
    work.since = isUrgent ? work.lastSent : now;
    setImmediate(() => {
      work.since = undefined;
      work.unsent.clear();
    });
  }
  if (now - work.since < INTERVAL_MS || !findHost()) return;
  work.since = Number.POSITIVE_INFINITY;
  const components = [...work.unsent];
  work.unsent.clear();
  try {
    showAtOnce(components);
  } finally {
    work.since = work.lastSent = performance.now();
  }
}

export function showAtOnce(components: Component[]): void {
  const views = components.map(liveViewOf);
  untracked(() => hub().preview(views) || shown().republish(views));
}
