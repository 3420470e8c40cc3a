/** To links, forms and redirects, an output is the whole page: they replace it, never the host. */
import { isAbsolute, OUTPUT_URL } from "../widget/protocol/markup.js";
import { type Hooks, htmx, internals, type RequestContext } from "./htmx.js";
import { showProblem } from "./problems.js";
import { byId, rootOf } from "./scope.js";
import { firstHtmlOf } from "./snapshot.js";

const SHOWN_TYPES = /^(text\/(html|plain|event-stream)|$)/;

function go(source: Element, method: string, url: string, options: object = {}): void {
  const navigation: RequestContext["navigation"] = { download: source.getAttribute("download") };
  htmx
    .ajax(method, url, {
      source,
      target: rootOf(source),
      swap: "innerHTML",
      push: "true",
      navigation,
      ...options,
    })
    .catch((error: Error) => showProblem(source, error.message));
}

function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest?.("a[href],area[href]");
  // JupyterLab has made the latter a link to one of its files.
  if (!link || event.defaultPrevented || link.hasAttribute("data-commandlinker-command")) return;
  const href = link.getAttribute("href") as string;
  if (isAbsolute(href)) {
    if (/^(https?:|\/\/)/i.test(href)) link.setAttribute("target", "_blank");
    return;
  }
  event.preventDefault();
  if (href.startsWith("#"))
    byId(link, decodeURIComponent(href.slice(1)))?.scrollIntoView({ block: "nearest" });
  else go(link, "GET", href);
}

export function submitForm(event: SubmitEvent): void {
  const form = event.target as HTMLFormElement;
  const given = (name: string): string | null =>
    event.submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
  const method = given("method") ?? "GET";
  if (event.defaultPrevented || method.toLowerCase() === "dialog") return;
  event.preventDefault();
  const action = given("action") ?? rootOf(form)?.getAttribute(OUTPUT_URL);
  if (action) go(form, method, action, { event });
}

export function containNavigation(root: HTMLElement): void {
  root.addEventListener("click", followLink);
  root.addEventListener("submit", submitForm);
}

function refresh(root: HTMLElement): void {
  const url = root.getAttribute(OUTPUT_URL);
  if (url) go(root, "GET", url);
  else
    void htmx.swap({
      sourceElement: root,
      target: root,
      swap: "innerHTML",
      text: firstHtmlOf(root),
    });
}

export const navigationHooks: Hooks = {
  htmx_config_request(_element, { ctx }) {
    // Routes tell by this header whether to answer with a whole page.
    if (ctx.navigation) delete ctx.request.headers["HX-Request"];
  },

  htmx_before_response(_element, { ctx }) {
    const { navigation, response } = ctx;
    if (!navigation || !response?.raw.ok) return;
    // With no content, a page stays where it is.
    if (response.status === 204) {
      ctx.push = undefined;
      return;
    }
    const { headers } = response;
    const type = headers.get("content-type") ?? "";
    if (navigation.download && !headers.has("content-disposition")) {
      headers.set(
        "content-disposition",
        `attachment; filename*=UTF-8''${encodeURIComponent(navigation.download)}`,
      );
    }
    if (navigation.download !== null || !SHOWN_TYPES.test(type)) ctx.swap = "download";
  },

  htmx_after_request(_element, { ctx }) {
    const { refresh: refreshes, redirect, location } = ctx.hx ?? {};
    const { root } = ctx.request;
    if (!root || (refreshes !== "true" && !redirect && !location)) return;
    ctx.status = "redirected";
    if (refreshes === "true") refresh(root);
    else if (redirect) go(root, "GET", redirect);
    else if (location) {
      const { path, ...options } = /^\{|(^|\s)path:/.test(location)
        ? internals.HCON.parse(location)
        : { path: location };
      go(root, "GET", path as string, { navigation: undefined, ...options });
    }
  },
};
