import {
  BOUND,
  isRootRelative,
  KERNEL_HREF,
  KERNEL_SRC,
  NOTICE_CLASS,
  VIEW,
} from "../../widget/protocol/markup.js";
import type { FrontEnd } from "../front-end.js";
import { isKernelUrl, kernelPath } from "../link/address.js";
import { nodesOfView } from "../views/view-range.js";
import { parseHtml } from "./content.js";
import { TRANSIENT } from "./problems.js";
import { ANY_ROOT, outputIdOf } from "./scope.js";

const HTMX_CLASSES = ["htmx-request", "htmx-swapping", "htmx-settling", "htmx-added"];

/** The path that a link asks of the kernel, if it does. */
function routeOf(element: Element): string | undefined {
  const href = element.localName === "a" ? (element.getAttribute("href") ?? "") : "";
  if (isKernelUrl(href)) return kernelPath(href, undefined) + new URL(href).hash;
  return isRootRelative(href) ? href : undefined;
}

/** An output's content as HTML that can be saved, and activated again. */
export class Snapshots {
  #frontEnd: FrontEnd;
  /** Of each output that has changed, its content before that. */
  #firstHtml = new WeakMap<Element, string>();

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
  }

  /** Call before changing an output's content. */
  noteChange(root: Element): void {
    if (!this.#firstHtml.has(root)) this.#firstHtml.set(root, root.innerHTML);
    this.#frontEnd.document?.markDirty?.(outputIdOf(root) as string);
  }

  hasChanged(root: Element): boolean {
    return this.#firstHtml.has(root);
  }

  firstHtmlOf(root: Element): string {
    return this.#firstHtml.get(root) ?? root.innerHTML;
  }

  /** A copy without what the runtime added, and without passwords. */
  cleanCopy(element: Element): Element {
    const copy = parseHtml("").ownerDocument.importNode(element, true);
    const requestClass: string | undefined = Reflect.get(
      element.closest(ANY_ROOT) ?? {},
      "cellwireHtmx",
    )?.config.requestClass;
    const transient = requestClass ? [...HTMX_CLASSES, requestClass] : HTMX_CLASSES;
    const originals = [element, ...element.querySelectorAll("*")];
    [copy, ...copy.querySelectorAll("*")].forEach((node, index) => {
      const drop = (attribute: string, selector: string): unknown =>
        node.hasAttribute(attribute) && node.matches(selector) && node.removeAttribute(attribute);
      node.removeAttribute("data-htmx-powered");
      if (node.hasAttribute("class")) node.classList.remove(...transient);
      drop("class", '[class=""]');
      drop("value", "input[type=password i]");
      drop("name", `[${BOUND}] [type=radio]`);
      drop("src", `[${KERNEL_SRC}]:not([src^="data:"])`);
      // Disabled only for the length of a request.
      if (Reflect.get(originals[index] as Element, "_htmx_state")?.dc)
        node.removeAttribute("disabled");
      const path = routeOf(node);
      if (path && !this.#frontEnd.links.isOwn(node)) {
        node.setAttribute(KERNEL_HREF, path);
        node.removeAttribute("href");
      }
      if (node.matches(`.${TRANSIENT},.${NOTICE_CLASS}`)) node.remove();
    });
    return copy;
  }

  /** Brings an output's stored HTML up to date with its live root. */
  snapshot(stored: string, root: Element): Element {
    const saved = parseHtml(stored).firstElementChild as Element;
    // What a script has drawn would be drawn twice, so there only the components are taken.
    if (saved.querySelector("script") || root.querySelector("script")) {
      for (const view of saved.querySelectorAll(`[${VIEW}]`)) {
        const live = root.querySelector(`[${VIEW}="${view.getAttribute(VIEW)}"]`);
        if (!live) continue;
        const stale = nodesOfView(view);
        view.before(
          ...nodesOfView(live).map((node) =>
            node instanceof Element ? this.cleanCopy(node) : node.cloneNode(),
          ),
        );
        for (const node of stale) node.remove();
      }
      return saved;
    }
    const notices = saved.querySelectorAll(`.${NOTICE_CLASS}`);
    saved.replaceChildren(...this.cleanCopy(root).childNodes, ...notices);
    return saved;
  }
}
