/** Fits htmx's SSE and WebSocket extensions to outputs, which leave the page and return. */
import { urlOfOutput } from "../link/address.js";
import type { Parts } from "../parts.js";
import type { Details, Hooks } from "./types.js";

type Dependencies = Pick<Parts, "internals" | "scope" | "problems">;

type Connection = Details["connection"];

export function streamHooks({ internals, scope, problems }: Dependencies): Hooks {
  const open = new WeakMap<Element, Connection>();
  const closed = new WeakSet<Connection>();
  /** Of each stream that was cut off as its output left the page, the id of its last event. */
  const resumeAfter = new WeakMap<Element, string>();
  const showError = (element: Element, { error }: Details): void =>
    problems.showError(element, error);
  const clearError = (element: Element): void => problems.show(element, undefined);

  return {
    htmx_config_request(element, { ctx }) {
      const lastEventId = resumeAfter.get(element);
      if (lastEventId) ctx.request.headers["Last-Event-ID"] = lastEventId;
    },

    htmx_sse_before_connection(element, { connection }) {
      open.set(element, connection);
      connection.lastEventId ||= resumeAfter.get(element) ?? "";
      resumeAfter.delete(element);
    },

    htmx_sse_before_message: (_element, { connection }) => !closed.has(connection),

    htmx_before_cleanup(element) {
      const connection = open.get(element);
      if (!connection) return;
      // The extension would cancel it too, but leave the rejection of a broken stream unhandled.
      connection.reader?.cancel().catch(() => {});
      connection.reader = null;
    },

    htmx_sse_close(element, { connection, reason }) {
      closed.add(connection);
      connection.config.reconnect = false;
      if (reason === "cleanup" && !element.isConnected)
        resumeAfter.set(element, connection.lastEventId);
    },

    htmx_ws_before_connection(element, { connection }) {
      // As it was written: the socket resolves it against the output's address.
      if (connection.attempt === 0)
        connection.url = internals.attributeValue(element, "hx-ws:connect") as string;
    },

    default_htmx_ws_before_connection(element, { connection }) {
      // The socket's second argument. The kernel's sockets have no subprotocols.
      connection.config.protocols = element;
    },

    htmx_ws_before_message_outgoing(element, { message }) {
      message.headers["HX-Current-URL"] = urlOfOutput(scope.homeOf(element));
    },

    htmx_sse_error: showError,
    htmx_sse_after_connection: clearError,
    htmx_ws_error: showError,
    htmx_ws_after_connection: clearError,
    htmx_ws_after_message_outgoing: clearError,
  };
}
