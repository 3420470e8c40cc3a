/** A component's nodes: one element, or all from an empty template to its closing comment. */
import { rangeEnd, VIEW } from "../../widget/protocol/markup.js";

export function nodesOfView(first: Element): ChildNode[] {
  const nodes: ChildNode[] = [first];
  if (first.localName !== "template") return nodes;
  const mark = rangeEnd(first.getAttribute(VIEW) ?? "");
  const isEnd = (node: Node): boolean => node instanceof Comment && node.data === mark;
  // Rows directly in a table were put in a tbody by the parser, which left the template before it.
  const next = first.nextElementSibling;
  if (
    next &&
    [...next.childNodes].some(isEnd) &&
    !next.querySelector(`[${VIEW}="${mark.slice(1)}"]`)
  )
    next.prepend(first);
  for (let node = first.nextSibling; node; node = node.nextSibling) {
    nodes.push(node);
    if (isEnd(node)) return nodes;
  }
  return [first];
}
