import type { Parts } from "../parts.js";

type Dependencies = Pick<Parts, "scope" | "connection">;

/** Lets an output's script write to the kernel's loggers, by an event on any of its elements. */
export function forwardLogEvents({ scope, connection }: Dependencies, signal: AbortSignal): void {
  const forward = ({ target, detail }: CustomEventInit & Event): void => {
    if (scope.rootOf(target))
      connection.log(String(detail?.level), String(detail?.message ?? detail));
  };
  window.addEventListener("cellwire:log", forward, { capture: true, signal });
}
