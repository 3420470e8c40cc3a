/** Sends htmx's requests to the kernel, and shows those that fail. */
import { kernelPath, urlOfOutput } from "./exchanges.js";
import { kernelFetch } from "./fetch.js";
import { type Hooks, htmx, type RequestContext } from "./htmx.js";
import { showProblem } from "./problems.js";
import { rootOf } from "./scope.js";

const FAILURE_HEADER = "cellwire-failure";

/** Elements whose `load` trigger has been served, and must not fire again when they return. */
const loaded = new WeakSet<Element>();

function reportProgress(ctx: RequestContext, sent: number, total: number): void {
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
  return response.headers.has(FAILURE_HEADER) || swap.startsWith("none");
}

export const requestHooks: Hooks = {
  htmx_config_request(element, { ctx }) {
    if (ctx.sourceEvent?.type === "load" && loaded.has(element)) return false;
    const { request } = ctx;
    request.root = rootOf(element);
    ctx.fetch = kernelFetch;
    request.onProgress = (sent, total) => reportProgress(ctx, sent, total);
    // The page's own address may hold Jupyter's token.
    request.headers = { ...request.headers, "HX-Current-URL": urlOfOutput(request.root) };
    // Left to htmx, a relative URL would resolve against JupyterLab's address.
    if (!/^(js|javascript):/.test(request.action))
      request.action = kernelPath(request.action, request.root);
    return true;
  },

  htmx_before_response(element) {
    showProblem(element, undefined);
  },

  htmx_after_request(element, { ctx }) {
    if (!isUnseenFailure(ctx)) return;
    showProblem(element, ctx.text || `The request failed with status ${ctx.response?.status}`);
    ctx.text = "";
    ctx.swap = "none";
  },

  htmx_finally_request(element, { ctx }) {
    if (ctx.sourceEvent?.type === "load" && ctx.request.root?.isConnected) loaded.add(element);
  },

  htmx_error(element, { ctx, error }) {
    const request = ctx?.request;
    if (request?.signal?.reason === "timeout") {
      showProblem(element, `${request.method} ${request.action} timed out`);
    } else showProblem(element, error instanceof Error ? error.message : String(error));
  },

  htmx_ws_error(element, { error }) {
    if (error instanceof Error) showProblem(element, error.message);
  },
};
