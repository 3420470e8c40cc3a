/** Sends htmx's requests to the kernel, with the output in the place of the page. */
import { KERNEL_ORIGIN, kernelPath, urlOfOutput } from "../link/address.js";
import type { Parts } from "../parts.js";
import type { Hooks, Htmx, RequestContext } from "./types.js";

type Dependencies = Pick<Parts, "frontEnd" | "htmx" | "internals" | "scope" | "fetch">;

const REQUEST_CLASS = "htmx-request";
const SCRIPT = /^(js|javascript):/;
/** Of these events only the latest matters. Any other is served, however many are waiting. */
const CONTINUOUS = /^(input|every|scroll|.*move|intersect)$/;

function reportProgress(htmx: Htmx, ctx: RequestContext, loaded: number, total: number): void {
  // A large upload may outlast the default timeout while making good progress.
  if (ctx.request.timeout === undefined) clearTimeout(ctx.requestTimeout);
  htmx.trigger(ctx.sourceElement, "htmx:xhr:progress", { loaded, total, lengthComputable: true });
}

/** Our controls' style sheets know only the default `requestClass`, so they get that one too. */
function markControls({ config }: Htmx, { indicators = [] }: RequestContext): void {
  if (config.requestClass === REQUEST_CLASS) return;
  for (const element of indicators.filter((one) => one.closest('[class^="cw-"]')))
    element.classList.toggle(
      REQUEST_CLASS,
      element.classList.contains(String(config.requestClass)),
    );
}

export function requestHooks({ frontEnd, htmx, internals, scope, fetch }: Dependencies): Hooks {
  return {
    htmx_config_request(element, { ctx }) {
      const { request } = ctx;
      const root = scope.remember(element);
      request.root = root;
      request.onProgress = (sent, total) => reportProgress(htmx, ctx, sent, total);
      ctx.fetch = fetch;
      if (request.headers["HX-Current-URL"] === urlOfOutput(undefined))
        request.headers["HX-Current-URL"] = urlOfOutput(root);
      if (ctx.target === document.body) ctx.target = root;
      if (ctx.target === root) request.headers["HX-Target"] = "body";
      if (!internals.attributeValue(element, "hx-sync"))
        ctx.sync = CONTINUOUS.test(ctx.sourceEvent?.type ?? "") ? "queue last" : "queue all";
    },

    default_htmx_config_request(_element, { ctx: { request } }) {
      if (SCRIPT.test(request.action)) return;
      // For these two, htmx resolves the URL against the document's base, unless it is whole.
      const origin = /GET|DELETE/.test(request.method ?? "") ? KERNEL_ORIGIN : "";
      request.action = origin + kernelPath(request.action, request.root);
    },

    default_htmx_confirm(_element, { ctx, issueRequest, dropRequest }) {
      const question = String(ctx.confirm);
      if (SCRIPT.test(question)) return true;
      Promise.resolve(frontEnd.dialogs.confirm(question)).then(
        (agrees) => (agrees ? issueRequest() : dropRequest()),
        dropRequest,
      );
      return false;
    },

    htmx_before_request(element, { ctx }) {
      const { root, headers } = ctx.request;
      if (ctx.target === root) headers["HX-Request-Type"] = "full";
      // htmx spares the body this class, which would show every indicator in it.
      if (element === root) root.classList.remove(String(htmx.config.requestClass));
      markControls(htmx, ctx);
    },

    // htmx takes its class away just after this event.
    htmx_finally_request: (_element, { ctx }) => queueMicrotask(() => markControls(htmx, ctx)),
  };
}
