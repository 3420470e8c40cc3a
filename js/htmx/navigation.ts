/** To links, forms and redirects, an output is the whole page: they replace it, never the host. */
import { isAbsolute, OUTPUT_URL } from "../../widget/protocol/markup.js";
import type { FrontEnd } from "../front-end.js";
import type { Problems } from "../outputs/problems.js";
import type { Scope } from "../outputs/scope.js";
import type { Snapshots } from "../outputs/snapshot.js";
import type { Hooks, Htmx, Internals, RequestContext } from "./types.js";

interface Parts {
  htmx: Htmx;
  internals: Internals;
  scope: Scope;
  problems: Problems;
  snapshots: Snapshots;
  frontEnd: FrontEnd;
}

const SHOWN_TYPES = /^(text\/(html|plain|event-stream)|$)/;

export class Navigation {
  #parts: Parts;
  #onClick = (event: MouseEvent): void => this.#followLink(event);
  #onSubmit = (event: SubmitEvent): void => this.#submitForm(event);

  constructor(parts: Parts) {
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
    const link = (event.target as Element).closest?.("a[href],area[href]");
    const { links } = this.#parts.frontEnd;
    if (!link || event.defaultPrevented || links.isOwn(link)) return;
    const href = link.getAttribute("href") as string;
    if (isAbsolute(href)) {
      if (/^(https?:|\/\/)/i.test(href)) links.openExternal(link, event);
      return;
    }
    event.preventDefault();
    links.keep?.(event);
    if (href.startsWith("#"))
      this.#parts.scope
        .byId(link, decodeURIComponent(href.slice(1)))
        ?.scrollIntoView({ block: "nearest" });
    else this.#go(link, "GET", href);
  }

  #submitForm(event: SubmitEvent): void {
    const form = event.target as HTMLFormElement;
    const given = (name: string): string | null =>
      event.submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
    const method = given("method") ?? "GET";
    if (event.defaultPrevented || method.toLowerCase() === "dialog") return;
    event.preventDefault();
    const action = given("action") ?? this.#parts.scope.rootOf(form)?.getAttribute(OUTPUT_URL);
    if (action) this.#go(form, method, action, { event });
  }

  contain(root: HTMLElement): void {
    root.addEventListener("click", this.#onClick);
    root.addEventListener("submit", this.#onSubmit);
  }

  #refresh(root: HTMLElement): void {
    const url = root.getAttribute(OUTPUT_URL);
    if (url) this.#go(root, "GET", url);
    else
      void this.#parts.htmx.swap({
        sourceElement: root,
        target: root,
        swap: "innerHTML",
        text: this.#parts.snapshots.firstHtmlOf(root),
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

    htmx_after_request: (_element, { ctx }) => {
      const { refresh: refreshes, redirect, location } = ctx.hx ?? {};
      const { root } = ctx.request;
      if (!root || (refreshes !== "true" && !redirect && !location)) return;
      ctx.status = "redirected";
      if (refreshes === "true") this.#refresh(root);
      else if (redirect) this.#go(root, "GET", redirect);
      else if (location) {
        const { path, ...options } = /^\{|(^|\s)path:/.test(location)
          ? this.#parts.internals.HCON.parse(location)
          : { path: location };
        this.#go(root, "GET", path as string, { navigation: undefined, ...options });
      }
    },
  };
}
