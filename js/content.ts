/** Readies HTML for an output: before it is inserted, and once it is there. */
import {
  HEAD_STYLE,
  isAbsolute,
  KERNEL_HREF,
  KERNEL_SRC,
  MEDIA_TAGS,
  scopeCss,
} from "../widget/protocol/markup.js";
import { kernelFetch } from "./fetch.js";
import { showProblem } from "./problems.js";
import { outputIdOf, rootOf, within } from "./scope.js";
import { noteChange } from "./snapshot.js";

/** Images up to this size become data URLs, and so stay in the saved notebook. */
const INLINE_BYTES = 1 << 20;
const MEDIA = MEDIA_TAGS.map((tag) => `${tag}[src]`).join();

const requested = new WeakMap<Element, string>();
const blobUrls = new FinalizationRegistry<string>((url) => URL.revokeObjectURL(url));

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
    else if (src && !isAbsolute(src)) {
      element.removeAttribute("src");
      element.setAttribute(KERNEL_SRC, src);
    }
  }
}

export function connectResources(parent: Element): void {
  for (const element of within(parent, `[${KERNEL_SRC}],[${KERNEL_HREF}]`)) {
    const href = element.getAttribute(KERNEL_HREF);
    if (href !== null) element.setAttribute("href", href);
    else {
      loadSource(element).catch((error: Error) => {
        requested.delete(element);
        if (error.name !== "AbortError") showProblem(element, error.message);
      });
    }
  }
}

/** A morph must not blank an image that stays the same, or that is about to be replaced. */
export function keepsSource(element: Element, attribute: string, value: string | null): boolean {
  return attribute === "src" && value === null && element.hasAttribute(KERNEL_SRC);
}

async function loadSource(element: Element): Promise<void> {
  const path = element.getAttribute(KERNEL_SRC) as string;
  if (requested.get(element) === path) return;
  requested.set(element, path);
  const root = rootOf(element) as HTMLElement;
  const response = await kernelFetch(path, { root });
  const blob = await response.blob();
  let url = path;
  // What the kernel has no route for may be the Jupyter server's own file.
  if (response.ok) url = await urlOf(blob, element);
  else if (response.status !== 404) return showProblem(element, await blob.text());
  if (requested.get(element) !== path || element.getAttribute("src") === url) return;
  showProblem(element, undefined);
  noteChange(root);
  element.setAttribute("src", url);
  if (element.localName === "source") element.closest<HTMLMediaElement>("audio,video")?.load();
}

async function urlOf(blob: Blob, element: Element): Promise<string> {
  if (blob.size > INLINE_BYTES || element.localName !== "img") {
    const url = URL.createObjectURL(blob);
    blobUrls.register(element, url);
    return url;
  }
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  await new Promise((resolve) => reader.addEventListener("loadend", resolve));
  return reader.result as string;
}
