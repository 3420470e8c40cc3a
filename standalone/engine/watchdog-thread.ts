/** While the main thread's event loop is blocked, makes that thread sample whose code is running. */
import { Session } from "node:inspector/promises";
import { setTimeout as delay } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import { RAISE_INTERRUPT } from "../../cells/runtime-names.js";
import type { WatchdogData } from "./watchdog.js";

const { beats, intervalMs }: WatchdogData = workerData;

// Waiting for the inspector does not keep a thread alive.
setInterval(() => {}, 2 ** 30);

for (;;) {
  const before = Atomics.load(beats, 0);
  await delay(intervalMs);
  if (Atomics.load(beats, 0) !== before) continue;
  const session = new Session();
  session.connectToMainThread();
  await session.post("Runtime.evaluate", { expression: RAISE_INTERRUPT });
  session.disconnect();
}
