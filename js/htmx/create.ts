/** Makes a runtime's own copy of htmx. */
import addDownloads from "factory:htmx.org/dist/ext/hx-download.js";
import addStreams from "factory:htmx.org/dist/ext/hx-sse.js";
import addSockets from "factory:htmx.org/dist/ext/hx-ws.js";
import runHtmx from "factory:htmx.org/dist/htmx.js";
import type { Dialogs } from "../front-end.js";
import { moveOutput, urlOfOutput } from "../link/address.js";
import type { KernelFetch } from "../link/fetch.js";
import type { SocketClass } from "../link/socket.js";
import type { Scope } from "../outputs/scope.js";
import type { Hooks, Htmx, Internals } from "./types.js";

export function createHtmx(scope: Scope, dialogs: Dialogs): { htmx: Htmx; internals: Internals } {
  const htmx = runHtmx<Htmx>({
    $scope: scope,
    $dialogs: dialogs,
    $moveOutput: moveOutput,
    $urlOfOutput: urlOfOutput,
  });
  let internals: Internals | undefined;
  const hooks: Hooks = {
    htmx_scope(_element, detail) {
      detail.scope.htmx = htmx;
    },
  };
  htmx.registerExtension("cellwire", {
    ...hooks,
    init: (api: Internals) => {
      internals = api;
    },
  });
  return { htmx, internals: internals as Internals };
}

/** Hooks run in the order given, and before those of htmx's own extensions. */
export function extendHtmx(
  htmx: Htmx,
  hooks: Record<string, Hooks>,
  network: { fetch: KernelFetch; WebSocket: SocketClass },
): void {
  for (const [name, extension] of Object.entries(hooks))
    htmx.registerExtension(`cellwire-${name}`, extension);
  for (const add of [addDownloads, addStreams, addSockets]) add({ htmx, ...network });
}
