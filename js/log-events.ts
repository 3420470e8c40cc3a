import { log } from "./connection.js";
import { rootOf } from "./scope.js";

/** Lets an output's script write to the kernel's loggers, by an event on any of its elements. */
export function forwardLogEvents(signal: AbortSignal): void {
  const forward = ({ target, detail }: CustomEventInit & Event): void => {
    if (rootOf(target)) log(String(detail?.level), String(detail?.message ?? detail));
  };
  window.addEventListener("cellwire:log", forward, { capture: true, signal });
}
