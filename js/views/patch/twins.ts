/** From the nodes of a render to their twins on the page. */
import { align, isSameKind, type Matches, viewOf } from "./align.js";
import { childHolding } from "./arrange.js";

/** A component inside another. It patches itself, and its nodes may change meanwhile. */
export interface Nested {
  readonly view: string;
  readonly nodes: ChildNode[];
}

/** A parent's children, or those between two of them. */
export interface Region {
  parent: Node;
  start?: ChildNode | undefined;
  end?: ChildNode | undefined;
}

/** The children that nodes had when the runtime first saw them, with stubs for components. */
export type FirstSight = Map<Node, ChildNode[]>;

const treeOf = (node: Node): Node => node.getRootNode({ composed: true });

/** Whether a live node has all that the render gave it. It may have gained more. */
function resembles(rendered: Node, live: Node | undefined): boolean {
  if (!live || !isSameKind(rendered, live)) return false;
  if (!(rendered instanceof Element)) return true;
  return ["id", "class"].every(
    (name) => rendered.getAttribute(name) === (live as Element).getAttribute(name),
  );
}

export class Twins {
  #live = new WeakMap<Node, ChildNode>();
  #nested = new WeakMap<Node, Nested>();
  /** What a swap or a script has put where a node was. It stays until the kernel changes that node. */
  #standIns = new WeakMap<Node, ChildNode[]>();
  #nestedAt: (node: Node) => Nested | undefined;

  constructor(nestedAt: (node: Node) => Nested | undefined) {
    this.#nestedAt = nestedAt;
  }

  link(rendered: Node, live: ChildNode): void {
    this.#live.set(rendered, live);
    this.#standIns.delete(rendered);
  }

  nest(stub: Node, nested: Nested): void {
    this.#nested.set(stub, nested);
    this.#standIns.delete(stub);
  }

  nestedOf(stub: Node): Nested | undefined {
    return this.#nested.get(stub);
  }

  /** Undefined if the twin has left the tree in which `near` is. */
  liveOf(rendered: Node, near: Node): ChildNode | undefined {
    const live = this.#live.get(rendered) ?? this.#nested.get(rendered)?.nodes[0];
    return live && (live.parentNode === near || treeOf(live) === treeOf(near)) ? live : undefined;
  }

  /** All that takes a node's room on the page. */
  nodesOf(rendered: Node): ChildNode[] {
    const live = this.#live.get(rendered);
    const own = live ? [live] : (this.#nested.get(rendered)?.nodes ?? []);
    return this.#standIns.get(rendered) ?? own;
  }

  /** Links a subtree to one that others may have changed. Components in it are left out. */
  pair(rendered: Node, live: ChildNode, sight?: FirstSight): void {
    this.link(rendered, live);
    if (!rendered.firstChild || rendered instanceof HTMLTemplateElement) return;
    this.pairAll([...rendered.childNodes], sight?.get(live) ?? [...live.childNodes], sight);
  }

  pairAll(children: ChildNode[], seen: ChildNode[], sight?: FirstSight): void {
    const rendered = children.filter((node) => !viewOf(node));
    const live = seen.filter((node) => !viewOf(node));
    if (
      rendered.length === live.length &&
      rendered.every((node, at) => resembles(node, live[at]))
    ) {
      for (const [at, node] of rendered.entries()) this.pair(node, live[at] as ChildNode, sight);
      return;
    }
    const matches: Matches = new Map();
    align(live, rendered, matches);
    for (const [node, twin] of matches) this.pair(node, twin, sight);
  }

  /** Finds what stands in the place of children whose twins are gone. */
  repair(children: ChildNode[], { parent, start, end }: Region): void {
    if (children.every((child) => this.liveOf(child, parent))) return;
    const present = new Set(children.filter((child) => this.liveOf(child, parent)));
    const held = (child: Node): (ChildNode | undefined)[] =>
      this.nodesOf(child).map((node) => childHolding(parent, node));
    for (const child of present) this.#standIns.delete(child);
    const taken = new Set([end, ...[...present].flatMap(held)]);
    let gone: ChildNode[] = [];
    let next = start ? start.nextSibling : parent.firstChild;
    const closeGap = (): void => {
      const others: ChildNode[] = [];
      for (; gone.length > 0 && next && !taken.has(next); next = next.nextSibling)
        others.push(next);
      this.#fill(gone, others, parent);
      gone = [];
    };
    for (const child of children) {
      if (!present.has(child)) gone.push(child);
      else {
        const last = held(child).at(-1);
        if (!last) continue;
        closeGap();
        next = last.nextSibling;
      }
    }
    closeGap();
  }

  #fill(gone: ChildNode[], others: ChildNode[], parent: Node): void {
    const used = new Set<Node>();
    for (const stub of gone.filter(viewOf)) {
      const twin = others.find((other) => !used.has(other) && viewOf(other) === viewOf(stub));
      const nested = twin && this.#nestedAt(twin);
      if (nested) this.nest(stub, nested);
      for (const node of nested?.nodes ?? []) used.add(node);
    }
    const isFree = (node: Node): boolean => !used.has(node);
    this.pairAll(gone, others.filter(isFree));
    const lost = gone.filter((node) => !this.liveOf(node, parent));
    for (const node of gone) if (this.#live.has(node)) used.add(this.#live.get(node) as Node);
    const rest = others.filter((other) => !used.has(other));
    for (const [at, node] of lost.entries())
      this.#standIns.set(node, rest.slice(at, at === lost.length - 1 ? undefined : at + 1));
  }
}
