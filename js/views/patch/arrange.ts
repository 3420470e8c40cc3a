/** Puts nodes in order with the fewest moves, among whatever else their parent holds. */
import { longestRising } from "./align.js";

type Movable = Node & { moveBefore?(node: Node, before: Node | null): void };

/** `moveBefore` keeps focus, iframes and animations. Without it, only the focus can be restored. */
export function move(parent: Movable, node: Node, before: Node | null): void {
  if (parent.moveBefore && parent.isConnected && node.isConnected) {
    parent.moveBefore(node, before);
    return;
  }
  const focused = document.activeElement as HTMLElement | null;
  const hadFocus = node.contains(focused);
  parent.insertBefore(node, before);
  if (hadFocus) focused?.focus({ preventScroll: true });
}

/** The child of `parent` that is `node` or holds it, as when a script has wrapped it. */
export function childHolding(parent: Node, node: Node | undefined): ChildNode | undefined {
  let child = node as ChildNode | null | undefined;
  while (child && child.parentNode !== parent) child = child.parentNode as ChildNode | null;
  return child ?? undefined;
}

export interface Item {
  nodes: ChildNode[];
  /** Its position in the previous render, or -1 if it is new to this parent. */
  origin: number;
}

/** Those that keep their order among themselves. One that has the focus is always among them. */
function stayersOf(items: Item[]): Set<number> {
  const origins = items.map(({ origin }) => origin);
  const all = longestRising(origins);
  if (all.length === origins.filter((origin) => origin >= 0).length) return new Set(all);
  const pivot = items.findIndex(({ nodes }) =>
    nodes.some((node) => node.contains(document.activeElement)),
  );
  const fixed = origins[pivot] ?? -1;
  if (fixed < 0 || "moveBefore" in document) return new Set(all);
  return new Set(
    longestRising(origins.map((origin, at) => (at < pivot === origin < fixed ? origin : -1))),
  );
}

/** `first` is where the previous render began, if it had a node there. */
export function arrange(parent: Node, items: Item[], first: ChildNode | undefined): void {
  const stayers = stayersOf(items);
  let previous: ChildNode | undefined;
  let start: ChildNode | null = first ?? null;
  for (const [at, { nodes, origin }] of items.entries()) {
    if (stayers.has(at)) {
      previous = childHolding(parent, nodes.at(-1)) ?? previous;
      continue;
    }
    for (const node of nodes) {
      // What someone else has deleted, or taken elsewhere, stays so.
      const own = origin < 0 ? node : childHolding(parent, node);
      if (!own || own === previous) continue;
      const before = previous ? previous.nextSibling : start;
      if (own !== before) move(parent, own, before);
      previous = own;
      start = null;
    }
  }
}
