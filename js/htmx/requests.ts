/** Sends htmx's requests to the kernel, and shows those that fail. */
import { kernelPath } from "../link/address.js";
import type { KernelFetch } from "../link/fetch.js";
import type { Problems } from "../outputs/problems.js";
import type { Scope } from "../outputs/scope.js";
import type { Hooks, Htmx, RequestContext } from "./types.js";

interface Parts {
  htmx: Htmx;
  scope: Scope;
  problems: Problems;
  fetch: KernelFetch;
}

const FAILURE_HEADER = "cellwire-failure";

function reportProgress(htmx: Htmx, ctx: RequestContext, sent: number, total: number): void {
  // A large upload may outlast the default timeout while making good progress.
  if (ctx.request.timeout === undefined) clearTimeout(ctx.requestTimeout);
  htmx.trigger(ctx.sourceElement, "htmx:xhr:progress", {
    loaded: sent,
    total,
    lengthComputable: true,
  });
}

/** A failure of our own, or an error that would otherwise leave no trace on the page. */
function isUnseenFailure({ response, swap }: RequestContext): boolean {
  if (!response || response.status < 400) return false;
  return response.headers.has(FAILURE_HEADER) || /^(none|download)/.test(swap);
}

export function requestHooks({ htmx, scope, problems, fetch }: Parts): Hooks {
  /** Elements whose `load` trigger has been served, and must not fire again when they return. */
  const loaded = new WeakSet<Element>();
  /** Of each stream that was cut off as its output left the page, the id of its last event. */
  const resumeAfter = new WeakMap<Element, string>();

  function showError(element: Element, { error }: { error: unknown }): void {
    problems.show(element, error instanceof Error ? error.message : String(error));
  }

  function clearError(element: Element): void {
    problems.show(element, undefined);
  }

  return {
    htmx_config_request(element, { ctx }) {
      if (ctx.sourceEvent?.type === "load" && loaded.has(element)) return false;
      const { request } = ctx;
      request.root = scope.rootOf(element);
      ctx.fetch ??= fetch;
      request.onProgress = (sent, total) => reportProgress(htmx, ctx, sent, total);
      const lastEventId = resumeAfter.get(element);
      if (lastEventId) request.headers["Last-Event-ID"] = lastEventId;
      resumeAfter.delete(element);
      // Left to htmx, a relative URL would resolve against the page's address.
      if (!/^(js|javascript):/.test(request.action))
        request.action = kernelPath(request.action, request.root);
      return true;
    },

    htmx_before_response: clearError,

    htmx_after_request(element, { ctx }) {
      if (!isUnseenFailure(ctx)) return;
      problems.show(element, ctx.text || `The request failed with status ${ctx.response?.status}`);
      ctx.status = "failed";
    },

    htmx_finally_request(element, { ctx }) {
      if (ctx.sourceEvent?.type === "load" && ctx.request.root?.isConnected) loaded.add(element);
    },

    htmx_error(element, { ctx, error }) {
      const request = ctx?.request;
      if (request?.signal?.reason === "timeout") {
        problems.show(element, `${request.method} ${request.action} timed out`);
      } else showError(element, { error });
    },

    htmx_before_morph_attr(element, { attrName }) {
      // With other attributes it asks for something else.
      if (attrName.includes("hx-")) loaded.delete(element);
    },

    htmx_sse_close(element, { connection, reason }) {
      if (reason !== "cleanup") return;
      loaded.delete(element);
      if (!element.isConnected) resumeAfter.set(element, connection.lastEventId);
    },

    htmx_sse_error: showError,
    htmx_sse_after_connection: clearError,
    htmx_ws_error: showError,
    htmx_ws_after_connection: clearError,
    htmx_ws_after_message_outgoing: clearError,
  };
}
