/**
 * One patch: compares a new render with the previous one, and makes that difference on the page.
 * The page is never the measure, so what others did to it stays wherever the renders agree.
 * The previous render's tree is edited along the way, and ends up equal to the new one.
 */
import { PLACE } from "../../../widget/protocol/render.js";
import { isSameKind, viewOf } from "./align.js";
import { arrange, childHolding, type Item, move } from "./arrange.js";
import { patchAttributes } from "./attributes.js";
import {
  globalNameOf,
  hasKey,
  isSameScript,
  looksInPlace,
  matchChildren,
  takePlaces,
} from "./identity.js";
import type { Nested, Region, Twins } from "./twins.js";

export interface PatchDelegate {
  /** Makes the nodes of a nested component, which are not yet on the page. */
  nest(stub: HTMLTemplateElement): Nested;
  /** Lets a nested component's nodes show another component. */
  handOver(nested: Nested, view: string): void;
  added(element: Element): void;
  /** `names` are those of the attributes that changed. */
  changed(element: Element, names: string[]): void;
  contentChanged(parent: Node): void;
  /** Whether an element's children are to be left as they are. */
  keepsChildren(element: Element): boolean;
  /** Whether the user is typing in editable content. The patch is then to be run again later. */
  defers(editable: Element): boolean;
  removing(element: Element): void;
}

/** Changes no more than differs, so that a selection in a growing text stays. */
function writeText(live: CharacterData, text: string): void {
  if (text.startsWith(live.data)) live.appendData(text.slice(live.length));
  else live.data = text;
}

export class Patch {
  /** Those that the patch made. They are inert until they are made again on the page. */
  readonly scripts: Element[] = [];
  #twins: Twins;
  #delegate: PatchDelegate;
  #usesPlaces: boolean;
  /** Insertions wait until all that leaves is known, since it may be wanted elsewhere. */
  #insertions: (() => void)[] = [];
  #leaving = new Set<ChildNode>();
  #spare = new Map<string, Element>();

  constructor(twins: Twins, delegate: PatchDelegate, usesPlaces: boolean) {
    this.#twins = twins;
    this.#delegate = delegate;
    this.#usesPlaces = usesPlaces;
  }

  /** `region` holds the twins of the children of `old`. */
  run(old: ParentNode, fresh: ParentNode, region: Region): void {
    this.#children(old, fresh, region);
    for (const insert of this.#insertions) insert();
    for (const node of this.#leaving) {
      if (node instanceof Element) this.#delegate.removing(node);
      node.remove();
    }
  }

  #children(old: ParentNode, fresh: ParentNode, region: Region): void {
    const { parent } = region;
    const [olds, news] = [childrenOf(old), childrenOf(fresh)];
    // To compare a lone holder of elements would only read them all once more.
    const isLone =
      olds.length === 1 &&
      news.length === 1 &&
      !!fresh.firstElementChild?.firstElementChild &&
      !!this.#twins.liveOf(olds[0] as Node, parent);
    const isEqual = news.map((node, at) => !isLone && node.isEqualNode(olds[at] ?? null));
    const isParallel =
      olds.length === news.length &&
      news.every((node, at) => isEqual[at] || looksInPlace(olds[at] as Node, node));
    const isIntact = (node: Node, at: number): unknown =>
      isEqual[at] || this.#twins.liveOf(node, parent);
    if (!(isParallel && olds.every(isIntact))) this.#twins.repair(olds, region);
    const matches = isParallel ? undefined : matchChildren(olds, news, this.#usesPlaces);
    const kept = news.map((node, at) => {
      const match = matches ? matches.get(node) : olds[at];
      const isUnchanged = match === olds[at] ? isEqual[at] : match?.isEqualNode(node);
      return match && (isUnchanged || this.#update(match, node, parent)) ? match : undefined;
    });
    if (olds.length === news.length && kept.every((node, at) => node === olds[at])) return;

    const origins = new Map(olds.map((node, at) => [node, at]));
    const staying = new Set(kept);
    for (const node of olds) if (!staying.has(node)) this.#dismiss(node);
    this.#insertions.push(() => {
      let cursor = old.firstChild;
      const items = news.map((node, at): Item => {
        const rendered = kept[at] ?? this.#rescue(node, parent) ?? node;
        if (rendered === cursor) cursor = cursor.nextSibling;
        else old.insertBefore(rendered, cursor);
        const nodes = rendered === node ? this.#add(node, parent) : this.#twins.nodesOf(rendered);
        return { nodes, origin: kept[at] ? (origins.get(rendered) as number) : -1 };
      });
      arrange(parent, items, this.#firstOnPage(olds, parent) ?? region.end);
      this.#delegate.contentChanged(parent);
    });
  }

  #firstOnPage(olds: ChildNode[], parent: Node): ChildNode | undefined {
    for (const node of olds) {
      const first = childHolding(parent, this.#twins.nodesOf(node)[0]);
      if (first) return first;
    }
    return undefined;
  }

  /** False if the twin cannot be brought up to date, and must be made anew. */
  #update(old: ChildNode, fresh: ChildNode, near: Node): boolean {
    const live = this.#twins.liveOf(old, near);
    if (!live) return takePlaces(old, fresh);
    if (!(old instanceof Element && fresh instanceof Element)) {
      old.nodeValue = fresh.nodeValue;
      writeText(live as CharacterData, fresh.nodeValue as string);
      this.#delegate.contentChanged(live.parentNode as Node);
      return true;
    }
    const nested = this.#twins.nestedOf(old);
    if (nested) {
      patchAttributes(old, fresh, old.cloneNode() as Element);
      this.#delegate.handOver(nested, viewOf(fresh) as string);
      return true;
    }
    // A script runs once, so one that changed is a new one.
    if (old.localName === "script" && !isSameScript(old, fresh)) return false;
    const element = live as Element;
    const names = patchAttributes(old, fresh, element);
    if (names.length > 0) this.#delegate.changed(element, names);
    if (old instanceof HTMLTemplateElement) {
      old.replaceChildren(...fresh.childNodes);
      element.innerHTML = old.innerHTML = fresh.innerHTML;
    } else if (!this.#delegate.keepsChildren(element)) this.#content(old, fresh, element);
    return true;
  }

  /** Editable content is one value, as a field's text is: a change replaces what the user made. */
  #content(old: Element, fresh: Element, live: Element): void {
    const isEditable = fresh.matches('[contenteditable]:not([contenteditable="false"])');
    if (isEditable && old.innerHTML !== fresh.innerHTML) {
      if (this.#delegate.defers(live)) return;
      for (const node of childrenOf(old)) this.#dismiss(node);
      for (const node of live.childNodes) this.#leaving.add(node);
    }
    this.#children(old, fresh, { parent: live });
  }

  #dismiss(old: ChildNode): void {
    old.remove();
    for (const node of this.#twins.nodesOf(old)) this.#leaving.add(node);
    if (old instanceof Element) this.#offer(old);
  }

  /** What is under a key goes with it: a new key asks for a fresh start. */
  #offer(old: Element): void {
    const name = globalNameOf(old);
    if (name) this.#spare.set(name, old);
    if (hasKey(old)) return;
    for (let child = old.firstElementChild; child; child = child.nextElementSibling)
      this.#offer(child);
  }

  /** An element that has left another parent, and whose id or component is wanted here. */
  #rescue(fresh: ChildNode, near: Node): ChildNode | undefined {
    const name = this.#spare.size > 0 && fresh instanceof Element && globalNameOf(fresh);
    const old = name && this.#spare.get(name);
    if (!old || !isSameKind(old, fresh) || old.localName === "script") return undefined;
    if (!this.#twins.liveOf(old, near)) return undefined;
    for (const inner of [old, ...old.querySelectorAll("*")]) {
      const innerName = globalNameOf(inner) ?? "";
      if (this.#spare.get(innerName) === inner) this.#spare.delete(innerName);
    }
    old.remove();
    for (const node of this.#twins.nodesOf(old)) this.#leaving.delete(node);
    // Only once it has moved: it may be about to take in what held it.
    this.#insertions.push(() => this.#update(old, fresh, near));
    return old;
  }

  #add(fresh: ChildNode, near: Node): ChildNode[] {
    const nodes = this.#create(fresh, near);
    for (const node of nodes) if (node instanceof Element) this.#delegate.added(node);
    return nodes;
  }

  #create(fresh: ChildNode, near: Node): ChildNode[] {
    if (viewOf(fresh)) {
      const nested = this.#delegate.nest(fresh as HTMLTemplateElement);
      this.#twins.nest(fresh, nested);
      return nested.nodes;
    }
    const live = document.importNode(fresh, false);
    this.#twins.link(fresh, live);
    if (!(live instanceof Element)) return [live];
    live.removeAttribute(PLACE);
    if (live.localName === "script") this.scripts.push(fresh as Element);
    if (live instanceof HTMLTemplateElement) live.innerHTML = (fresh as Element).innerHTML;
    else for (const child of childrenOf(fresh)) this.#createIn(live, child, near);
    return [live];
  }

  #createIn(parent: Element, fresh: ChildNode, near: Node): void {
    const turn = this.#insertions.length;
    const old = this.#rescue(fresh, near);
    if (!old) {
      parent.append(...this.#create(fresh, near));
      return;
    }
    fresh.replaceWith(old);
    // A node keeps its state only if it moves to a parent that is on the page already.
    const seat = parent.appendChild(document.createComment(""));
    this.#insertions.splice(turn, 0, () => {
      for (const node of this.#twins.nodesOf(old)) move(seat.parentNode as Node, node, seat);
      seat.remove();
    });
  }
}

function childrenOf(parent: Node): ChildNode[] {
  const children: ChildNode[] = [];
  for (let child = parent.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}
