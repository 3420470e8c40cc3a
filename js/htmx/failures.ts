/** Shows, beside the element that asked, each failure that would leave no other trace on the page. */
import type { Problems } from "../outputs/problems.js";
import type { Hooks, RequestContext } from "./types.js";

/** Marks the kernel's own answer to a missing route or a handler that threw. */
const FAILURE_HEADER = "cellwire-failure";

export function failureHooks(problems: Problems): Hooks {
  /** Errors whose element swaps nothing. The answer may yet say where it is to go. */
  const unshown = new WeakSet<RequestContext>();
  const show = (element: Element, { text, response }: RequestContext): void =>
    problems.show(element, text || `The request failed with status ${response?.status}`);

  return {
    htmx_before_response: (element) => problems.show(element, undefined),

    default_htmx_after_request(element, { ctx }) {
      if (!ctx.response || ctx.response.status < 400) return;
      if (ctx.response.headers.has(FAILURE_HEADER)) {
        show(element, ctx);
        ctx.status = "failed";
      } else if (ctx.swap.startsWith("none")) unshown.add(ctx);
    },

    default_htmx_before_swap(_element, { ctx, tasks }) {
      if (tasks.some(({ swapSpec }) => swapSpec.style !== "none")) unshown.delete(ctx);
    },

    htmx_finally_request(element, { ctx }) {
      if (unshown.has(ctx) && ctx.status !== "redirected" && !ctx.hx?.trigger) show(element, ctx);
    },

    htmx_error(element, { ctx, error }) {
      const request = ctx?.request;
      if (request?.signal?.reason !== "timeout") problems.showError(element, error);
      else problems.show(element, `${request.method} ${request.action} timed out`);
    },
  };
}
