/** An output is processed again each time that it returns to the page. Its `load` must not repeat. */
import { within } from "../outputs/scope.js";
import type { Hooks, Htmx, Internals, RequestContext } from "./types.js";

/** With other attributes, an element asks for something else. */
function signatureOf(element: Element): string {
  const attributes = [...element.attributes].filter(({ name }) => /^(data-)?hx-/.test(name));
  return JSON.stringify(attributes.map(({ name, value }) => [name, value]));
}

export function loadHooks({ htmx, internals }: { htmx: Htmx; internals: Internals }): Hooks {
  const served = new WeakMap<Element, string>();
  const asking = new WeakMap<RequestContext, string>();

  const process = htmx.process.bind(htmx);
  htmx.process = (root, afresh) => {
    if (afresh && root) for (const element of within(root, "*")) served.delete(element);
    process(root, afresh);
  };

  /** The SSE extension asks with a timeout of its own, and does not pass its event on. */
  const isLoad = (element: Element, { sourceEvent, timeout }: RequestContext): boolean =>
    sourceEvent?.type === "load" ||
    (timeout !== undefined &&
      !!internals.attributeValue(element, "hx-sse:connect") &&
      (element.hasAttribute("sse-connect") ||
        /^\s*load\b/.test(internals.attributeValue(element, "hx-trigger") || "load")));

  return {
    htmx_config_request(element, { ctx }) {
      if (!isLoad(element, ctx)) return true;
      const signature = signatureOf(element);
      asking.set(ctx, signature);
      return served.get(element) !== signature;
    },

    htmx_finally_request(element, { ctx }) {
      const signature = asking.get(ctx);
      if (signature && element.isConnected) served.set(element, signature);
    },

    htmx_sse_close(element, { reason }) {
      if (reason === "cleanup") served.delete(element);
    },
  };
}
