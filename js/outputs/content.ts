/** Readies HTML for an output, before it is inserted. */
import {
  HEAD_STYLE,
  isAbsolute,
  KERNEL_SRC,
  MEDIA_TAGS,
  scopeCss,
} from "../../widget/protocol/markup.js";
import { isKernelUrl } from "../link/address.js";
import { outputIdOf } from "./scope.js";

const MEDIA = MEDIA_TAGS.map((tag) => `${tag}[src]`).join();

export function parseHtml(html: string): DocumentFragment {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

export function holdsShapes(parent: Element | null): boolean {
  return parent instanceof SVGElement && parent.localName !== "foreignObject";
}

/** Inside an SVG, the same tags make other elements. */
export function parseFor(parent: Element | null, html: string): DocumentFragment {
  if (!holdsShapes(parent)) return parseHtml(html);
  const fragment = parseHtml(`<svg>${html}</svg>`);
  const svg = fragment.firstChild as Element;
  svg.replaceWith(...svg.childNodes);
  return fragment;
}

/** Readies what replaces an output's content, as the kernel does a page that it shows. */
export function preparePage(fragment: DocumentFragment, html: string, root: Element): void {
  const body = fragment.querySelector("body");
  if (body?.hasAttributes()) {
    const wrapper = document.createElement("div");
    for (const attribute of body.attributes)
      wrapper.setAttributeNode(attribute.cloneNode() as Attr);
    wrapper.append(...body.childNodes);
    body.append(wrapper);
  }
  const head = /<head[\s>].*?<\/head>/is.exec(html)?.[0];
  const styles = head
    ? parseHtml(head).querySelectorAll("style")
    : root.querySelectorAll(`[${HEAD_STYLE}]`);
  const copies = [...styles].map(({ outerHTML }) =>
    outerHTML.replace("<style", `<style scoped ${HEAD_STYLE}`),
  );
  (body ?? fragment).prepend(parseHtml(copies.join("")));
}

export function prepareFragment(fragment: DocumentFragment, root: Element | undefined): void {
  for (const element of fragment.querySelectorAll(`base,meta[http-equiv],style[scoped],${MEDIA}`)) {
    const src = element.getAttribute("src");
    if (element.localName === "style") {
      element.textContent = scopeCss(element.textContent ?? "", outputIdOf(root) ?? "");
    } else if (src === null) element.remove();
    else if (src && (!isAbsolute(src) || isKernelUrl(src))) {
      element.removeAttribute("src");
      element.setAttribute(KERNEL_SRC, src);
    }
  }
}
