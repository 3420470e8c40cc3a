import type { Connection } from "../link/connection.js";
import type { Scope } from "./scope.js";

interface Parts {
  scope: Scope;
  connection: Connection;
}

/** Lets an output's script write to the kernel's loggers, by an event on any of its elements. */
export function forwardLogEvents({ scope, connection }: Parts, signal: AbortSignal): void {
  const forward = ({ target, detail }: CustomEventInit & Event): void => {
    if (scope.rootOf(target))
      connection.log(String(detail?.level), String(detail?.message ?? detail));
  };
  window.addEventListener("cellwire:log", forward, { capture: true, signal });
}
