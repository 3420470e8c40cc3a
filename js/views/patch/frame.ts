/** What carries a component's marks: its one element, a wrapper, or the two ends of a range. */
import { rangeEnd, VERSION, VIEW, WRAPPER_STYLE } from "../../../widget/protocol/markup.js";
import { nodesOfView } from "../view-range.js";
import { move } from "./arrange.js";
import type { Region } from "./twins.js";

export type Frame = "none" | "span" | "div" | "range";

export function frameOf(root: Element): Frame {
  if (nodesOfView(root).length > 1) return "range";
  const isWrapper = root.getAttribute("style") === WRAPPER_STYLE && root.attributes.length === 3;
  const { localName } = root;
  return isWrapper && (localName === "span" || localName === "div") ? localName : "none";
}

export function contentOf(root: Element, frame: Frame): ChildNode[] {
  if (frame === "none") return [root];
  return frame === "range" ? nodesOfView(root).slice(1, -1) : [...root.childNodes];
}

/** `nodes` are all of a component's, with its frame. */
export function regionOf(nodes: ChildNode[], frame: Frame): Region {
  const [first, last] = [nodes[0] as ChildNode, nodes.at(-1) as ChildNode];
  const parent = first.parentNode as Node;
  if (frame === "range") return { parent, start: first, end: last };
  if (frame !== "none") return { parent: first };
  return { parent, start: first.previousSibling ?? undefined, end: last.nextSibling ?? undefined };
}

export function mark(root: Element, view: string, version: number): void {
  if (root.getAttribute(VIEW) !== view) root.setAttribute(VIEW, view);
  root.setAttribute(VERSION, String(version));
}

export function unmark(root: Element): void {
  root.removeAttribute(VIEW);
  root.removeAttribute(VERSION);
}

/** A component that has not been drawn yet. */
export function emptyRange(view: string): [Element, Comment] {
  const start = document.createElement("template");
  mark(start, view, 0);
  return [start, document.createComment(rangeEnd(view))];
}

/** Takes the frame away from around a component's nodes, and returns those that are left. */
export function unframe(nodes: ChildNode[], frame: Frame): ChildNode[] {
  const root = nodes[0] as Element;
  if (frame === "none") return nodes;
  const content = contentOf(root, frame);
  if (frame === "range") nodes.at(-1)?.remove();
  else for (const node of content) move(root.parentNode as Node, node, root);
  root.remove();
  return content;
}

/** Gives a component's nodes another frame, and returns its root. */
export function reframe(nodes: ChildNode[], from: Frame, to: Frame, view: string): Element {
  const [start, end] = emptyRange(view);
  nodes[0]?.before(start);
  nodes.at(-1)?.after(end);
  const content = unframe(nodes, from);
  if (to === "range") return start;
  const wrapper = document.createElement(to);
  wrapper.setAttribute("style", WRAPPER_STYLE);
  start.replaceWith(wrapper);
  end.remove();
  for (const node of content) move(wrapper, node, null);
  return wrapper;
}

/** The parser never leaves rows directly in a table. */
export function implyTableBody(nodes: ChildNode[]): void {
  if (
    nodes[0]?.parentNode?.nodeName !== "TABLE" ||
    !nodes.some(({ nodeName }) => nodeName === "TR")
  )
    return;
  const body = document.createElement("tbody");
  nodes[0].before(body);
  for (const node of nodes) move(body, node, null);
}
