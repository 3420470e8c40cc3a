import { OUTPUT } from "../../widget/protocol/markup.js";
import type { FrontEnd } from "../front-end.js";

export const ANY_ROOT = `[${OUTPUT}]`;

export function outputIdOf(root: Element | undefined): string | undefined {
  return root?.getAttribute(OUTPUT) ?? undefined;
}

export function within(root: ParentNode, selector: string): Element[] {
  const found = [...root.querySelectorAll(selector)];
  return root instanceof Element && root.matches(selector) ? [root, ...found] : found;
}

/** Which elements are this kernel's, and where a selector may look. */
export class Scope {
  /** The roots of this kernel's outputs, on the page or not. */
  readonly roots: Set<HTMLElement> = new Set();
  #frontEnd: FrontEnd;

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
  }

  rootOf(node: unknown): HTMLElement | undefined {
    const root = (node as Element | undefined)?.closest?.<HTMLElement>(ANY_ROOT);
    return root && this.roots.has(root) ? root : undefined;
  }

  /** Matches in all of this kernel's outputs: those on the page in order, then the rest. */
  queryNotebook(selector: string): Element[] {
    const found = [...document.querySelectorAll(selector)].filter((match) => this.rootOf(match));
    for (const root of this.roots)
      if (!root.isConnected) found.push(...root.querySelectorAll(selector));
    return found;
  }

  query(from: unknown, selector: string): Element[] {
    const own = [...(this.rootOf(from)?.querySelectorAll(selector) ?? [])];
    return own.length > 0 ? own : this.queryNotebook(selector);
  }

  byId(from: unknown, id: string): Element | undefined {
    return id ? this.query(from, `#${CSS.escape(id)}`)[0] : undefined;
  }

  /** htmx's `next` and `previous` with a selector. */
  scan(from: Element, selector: string, forward: boolean): Element | undefined {
    const side = forward ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
    const nearest = (matches: Iterable<Element>): Element | undefined =>
      [...matches]
        .filter((match) => from.compareDocumentPosition(match) === side)
        .at(forward ? 0 : -1);
    return (
      nearest(this.rootOf(from)?.querySelectorAll(selector) ?? []) ??
      nearest(this.queryNotebook(selector))
    );
  }

  /** An error that we showed beside an element must not become its `next`. */
  nextSibling(from: Element): Element | null {
    const next = from.nextElementSibling;
    return next?.localName === "cellwire-error" ? next.nextElementSibling : next;
  }

  /** Drops the front end's elements. To an output, `body` is its own root. */
  confine(from: unknown, found: EventTarget[]): EventTarget[] {
    const mapped = found.map((item) => (item === document.body ? this.rootOf(from) : item));
    const allowed = (item: unknown): boolean =>
      !!this.rootOf(item) || item === document || item === window;
    return [...new Set(mapped)].filter((item): item is EventTarget => allowed(item));
  }

  /** Triggers that listen on the body, document or window hear only their own notebook. */
  hears(listener: Element, { target }: Event): boolean {
    if (!(target instanceof Element) || target === document.body || this.rootOf(target))
      return true;
    if (target.closest(ANY_ROOT)) return false;
    return this.#frontEnd.notebookOf?.(listener)?.contains(target) ?? true;
  }

  /** The source of an `htmx.ajax` call that names none. */
  rootForAjax(target: unknown): HTMLElement | undefined {
    return (
      this.rootOf(target) ??
      this.rootOf(document.currentScript) ??
      [...this.roots].findLast((root) => root.isConnected)
    );
  }

  /** Attaches htmx's hidden holder for elements on the move, so that they keep their state. */
  park(pantry: HTMLElement): HTMLElement {
    if (!pantry.isConnected) document.body.after(pantry);
    return pantry;
  }
}
