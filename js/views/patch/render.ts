/** A render as the browser's parser sees it. It is kept off the page, and nothing in it runs. */
import { VERSION, VIEW } from "../../../widget/protocol/markup.js";
import { REMADE } from "../../../widget/protocol/render.js";
import { nodesOfView } from "../view-range.js";
import { contentOf, type Frame, frameOf, unmark } from "./frame.js";

export interface Rendered {
  frame: Frame;
  /** What is inside the frame. Each nested component is one template in it. */
  content: DocumentFragment;
  /** Without a frame, the position of the element that carries the marks. */
  rootAt: number;
}

export function stubOf(view: string, owner: Document): HTMLTemplateElement {
  const stub = owner.createElement("template");
  stub.setAttribute(VIEW, view);
  return stub;
}

/** `isEqualNode` overlooks a template's content, so that is given to it as a child too. */
export function exposeContent(template: HTMLTemplateElement, html: string): void {
  if (html) template.append(html);
}

/** HTML of a component that was written as text, outside the render, is kept as the stub's content. */
function collapse(element: Element): void {
  const nodes = nodesOfView(element);
  const stub = stubOf(element.getAttribute(VIEW) as string, element.ownerDocument);
  stub.toggleAttribute(REMADE, element.hasAttribute(REMADE));
  element.before(stub);
  if (element.getAttribute(VERSION) !== "0") stub.content.append(...nodes);
  else for (const node of nodes) node.remove();
}

/** Takes a parsed render apart. `html` is its text, which says what need not be looked for. */
export function readRender(parsed: DocumentFragment, html: string): Rendered {
  const root = [...parsed.children].find((child) => child.hasAttribute(VIEW));
  const frame = root ? frameOf(root) : "div";
  const content = root && frame !== "none" ? parsed.ownerDocument.createDocumentFragment() : parsed;
  if (root && content !== parsed) for (const node of contentOf(root, frame)) content.append(node);
  if (root) unmark(root);
  if (/<template/i.test(html)) {
    for (const template of content.querySelectorAll("template"))
      if (!template.hasAttribute(VIEW)) exposeContent(template, template.innerHTML);
  }
  if (html.indexOf(VIEW) !== html.lastIndexOf(VIEW)) {
    for (const element of content.querySelectorAll(`[${VIEW}]`))
      if (content.contains(element)) collapse(element);
  }
  const rootAt = frame === "none" ? [...content.childNodes].indexOf(root as Element) : -1;
  return { frame, content, rootAt };
}
