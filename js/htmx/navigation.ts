/** To links, forms and redirects, an output is the whole page: they replace it, never the front end. */
import { isAbsolute, KERNEL_HREF, OUTPUT_URL } from "../../widget/protocol/markup.js";
import { isKernelUrl, kernelPath, moveOutput } from "../link/address.js";
import { hrefOf, isLink } from "../outputs/links.js";
import type { Parts } from "../parts.js";
import type { AjaxOptions, Hooks, RequestContext } from "./types.js";

type Dependencies = Pick<
  Parts,
  "htmx" | "internals" | "scope" | "problems" | "snapshots" | "frontEnd"
>;

const SHOWN_TYPES = /^(text\/(html|plain|event-stream)|$)/;

export class Navigation {
  #parts: Dependencies;
  #onClick = (event: MouseEvent): void => this.#followLink(event);
  #onSubmit = (event: Event): void => this.#submitForm(event as SubmitEvent);

  constructor(parts: Dependencies) {
    this.#parts = parts;
  }

  #go(source: Element, method: string, url: string, options: object = {}): void {
    const navigation: RequestContext["navigation"] = { download: source.getAttribute("download") };
    this.#parts.htmx
      .ajax(method, url, {
        source,
        target: this.#parts.scope.rootOf(source),
        swap: "innerHTML",
        push: "true",
        navigation,
        ...options,
      })
      .catch((error: Error) => this.#parts.problems.show(source, error.message));
  }

  #followLink(event: MouseEvent): void {
    const link = event.composedPath().find(isLink);
    const { links } = this.#parts.frontEnd;
    if (!link || event.defaultPrevented || links.isOwn(link)) return;
    const href = hrefOf(link);
    if (isAbsolute(href) && !isKernelUrl(href)) {
      if (/^(https?:|\/\/)/i.test(href)) links.openExternal(link, event);
      return;
    }
    event.preventDefault();
    if (href.startsWith("#"))
      this.#parts.scope
        .byId(link, decodeURIComponent(href.slice(1)))
        ?.scrollIntoView({ block: "nearest" });
    else this.#go(link, "GET", href);
  }

  #submitForm(event: SubmitEvent, isHandled = event.defaultPrevented): void {
    const form = event.target as HTMLFormElement;
    const given = (name: string): string | null =>
      event.submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
    const method = given("method") ?? "GET";
    if (isHandled || method.toLowerCase() === "dialog") return;
    event.preventDefault();
    const action = given("action") ?? this.#parts.scope.rootOf(form)?.getAttribute(OUTPUT_URL);
    if (action) this.#go(form, method, action, { event });
  }

  /** Follows a link or submits a form that was used before its output was activated. */
  replay(event: Event): void {
    if (event.type === "submit") this.#submitForm(event as SubmitEvent, false);
    const link = event.type === "click" && (event.target as Element).closest(`[${KERNEL_HREF}]`);
    if (link) this.#go(link, "GET", link.getAttribute(KERNEL_HREF) as string);
  }

  contain(root: HTMLElement): void {
    root.addEventListener("click", this.#onClick);
    this.containForms(root);
  }

  /** A click crosses a shadow root on its way up, but a submission does not. */
  containForms(tree: HTMLElement | ShadowRoot): void {
    tree.addEventListener("submit", this.#onSubmit);
  }

  /** Asks for another address in place of an answer, whose indicators stay on until that has come. */
  #redirect(ctx: RequestContext, root: HTMLElement, url: string, options: AjaxOptions = {}): void {
    const { htmx } = this.#parts;
    // Whatever is refused is refused here, while the first request can still release them.
    const path = kernelPath(url, root);
    const found: AjaxOptions = {};
    for (const name of ["source", "target"] as const) {
      const selector = options[name];
      if (typeof selector !== "string") continue;
      found[name] = htmx.find(root, selector);
      if (!found[name])
        throw new Error(`The ${name} "${selector}" matches nothing in this notebook's outputs`);
    }
    ctx.keepIndicators = true;
    const { indicators, disabledElements } = ctx;
    this.#go(root, "GET", path, { ...options, ...found, indicators, disabledElements });
  }

  #refresh(ctx: RequestContext, root: HTMLElement): void {
    const { htmx, snapshots } = this.#parts;
    const url = root.getAttribute(OUTPUT_URL);
    if (url) this.#redirect(ctx, root, url);
    else
      void htmx.swap({
        sourceElement: root,
        target: root,
        swap: "innerHTML",
        text: snapshots.firstHtmlOf(root),
      });
  }

  readonly hooks: Hooks = {
    htmx_config_request: (_element, { ctx }) => {
      // Routes tell by this header whether to answer with a whole page.
      if (ctx.navigation) delete ctx.request.headers["HX-Request"];
    },

    htmx_before_response: (_element, { ctx }) => {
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

    default_htmx_after_request: (_element, { ctx }) => {
      const { refresh: refreshes, redirect, location } = ctx.hx ?? {};
      const { root } = ctx.request;
      if (!root || (refreshes !== "true" && !redirect && !location)) return;
      ctx.status = "redirected";
      ctx.hx = { ...ctx.hx, refresh: undefined, redirect: undefined, location: undefined };
      if (refreshes === "true") this.#refresh(ctx, root);
      else if (redirect) this.#redirect(ctx, root, redirect);
      else if (location) {
        const { path, ...options } = /^\{|(^|\s)path:/.test(location)
          ? this.#parts.internals.HCON.parse(location)
          : { path: location };
        this.#redirect(ctx, root, path as string, { navigation: undefined, ...options });
      }
    },

    default_htmx_before_swap: (_element, { ctx }) => {
      // A followed link moves the address, also where htmx is told to keep no history.
      if (ctx.navigation && ctx.push && ctx.response?.raw.ok)
        moveOutput(ctx.request.root, ctx.response.raw.url);
    },

    htmx_after_history_update: (_document, { history, sourceElement, response }) => {
      if (response?.raw.ok) moveOutput(this.#parts.scope.homeOf(sourceElement), history.path);
    },
  };
}
