/**
 * A component's first nodes were made by the front end, or by a swap. Their order is noted at once,
 * and tied to a render only when a patch needs it, which for most components is never.
 */
import { KERNEL_SRC, VIEW } from "../../../widget/protocol/markup.js";
import { addTo, viewOf } from "./align.js";
import { unmark } from "./frame.js";
import { exposeContent, stubOf } from "./render.js";
import type { FirstSight, Nested, Twins } from "./twins.js";

export class Sighting {
  #nodes: ChildNode[];
  #children: FirstSight = new Map();
  #nested = new Map<Node, Nested>();

  constructor(nodes: ChildNode[], nestedAt: (node: Node) => Nested | undefined) {
    const note = (siblings: ChildNode[]): ChildNode[] => {
      const seen: ChildNode[] = [];
      for (let at = 0; at < siblings.length; at++) {
        const node = siblings[at] as ChildNode;
        const nested = nestedAt(node);
        seen.push(nested ? stubOf(nested.view, document) : node);
        if (nested) {
          this.#nested.set(seen.at(-1) as Node, nested);
          at += nested.nodes.length - 1;
        } else if (node instanceof Element) this.#children.set(node, note([...node.childNodes]));
      }
      return seen;
    };
    this.#nodes = note(nodes);
  }

  /** Ties the render that these nodes came from to them. `root` is its marked element, if any. */
  tie(content: DocumentFragment, twins: Twins, root: Node | undefined): void {
    if (root) this.#tieAround(root, twins);
    else twins.pairAll([...content.childNodes], this.#nodes, this.#children);
    const byView = new Map<string | null, Nested[]>();
    for (const nested of [...this.#nested.values()].reverse()) addTo(byView, nested.view, nested);
    for (const stub of content.querySelectorAll(`[${VIEW}]`)) {
      const nested = byView.get(viewOf(stub))?.pop();
      if (nested) twins.nest(stub, nested);
    }
  }

  /** The parser may have put parts of one element beside it, as it does with a div in a table. */
  #tieAround(root: Node, twins: Twins): void {
    const live = this.#nodes[0] as ChildNode;
    twins.pair(root, live, this.#children);
    for (const side of ["previousSibling", "nextSibling"] as const) {
      let twin = live[side];
      for (let node = root[side]; node && node.nodeName === twin?.nodeName; node = node[side]) {
        twins.pair(node, twin);
        twin = twin[side];
      }
    }
  }

  /**
   * Where the kernel no longer has that render, a copy of what was seen must serve for it. What
   * scripts had drawn by then cannot be told from the rest and will go, so they are to run again.
   */
  asRender(twins: Twins): DocumentFragment {
    const { content } = document.createElement("template");
    const copyOf = (node: ChildNode): Node => {
      const copy = content.ownerDocument.importNode(node, false);
      const nested = this.#nested.get(node);
      if (nested) twins.nest(copy, nested);
      else twins.link(copy, node);
      if (nested || !(copy instanceof Element)) return copy;
      unmark(copy);
      copy.removeAttribute("data-htmx-powered");
      if (copy.hasAttribute(KERNEL_SRC)) copy.removeAttribute("src");
      if (copy instanceof HTMLTemplateElement) exposeContent(copy, (node as Element).innerHTML);
      else if (copy.localName !== "script")
        for (const child of this.#children.get(node) ?? []) copy.append(copyOf(child));
      return copy;
    };
    for (const node of this.#nodes) content.append(copyOf(node));
    return content;
  }
}
