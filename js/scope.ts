/** Which elements are this kernel's, and where a selector may look. htmx is patched to ask here. */
import { OUTPUT } from "../widget/protocol/markup.js";

export const ANY_ROOT = `[${OUTPUT}]`;

/** The roots of this kernel's outputs, on the page or not. */
export const roots: Set<HTMLElement> = new Set();

export function rootOf(node: unknown): HTMLElement | undefined {
  const root = (node as Element | undefined)?.closest?.<HTMLElement>(ANY_ROOT);
  return root && roots.has(root) ? root : undefined;
}

export function outputIdOf(root: Element | undefined): string | undefined {
  return root?.getAttribute(OUTPUT) ?? undefined;
}

export function within(root: ParentNode, selector: string): Element[] {
  const found = [...root.querySelectorAll(selector)];
  return root instanceof Element && root.matches(selector) ? [root, ...found] : found;
}

/** Matches in all of this kernel's outputs: those on the page in order, then the rest. */
export function queryNotebook(selector: string): Element[] {
  const found = [...document.querySelectorAll(selector)].filter(rootOf);
  for (const root of roots) if (!root.isConnected) found.push(...root.querySelectorAll(selector));
  return found;
}

export function query(from: unknown, selector: string): Element[] {
  const own = [...(rootOf(from)?.querySelectorAll(selector) ?? [])];
  return own.length > 0 ? own : queryNotebook(selector);
}

export function byId(from: unknown, id: string): Element | undefined {
  return id ? query(from, `#${CSS.escape(id)}`)[0] : undefined;
}

/** htmx's `next` and `previous` with a selector. */
export function scan(from: Element, selector: string, forward: boolean): Element | undefined {
  const side = forward ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const nearest = (matches: Iterable<Element>): Element | undefined =>
    [...matches]
      .filter((match) => from.compareDocumentPosition(match) === side)
      .at(forward ? 0 : -1);
  return (
    nearest(rootOf(from)?.querySelectorAll(selector) ?? []) ?? nearest(queryNotebook(selector))
  );
}

/** An error that we showed beside an element must not become its `next`. */
export function nextSibling(from: Element): Element | null {
  const next = from.nextElementSibling;
  return next?.localName === "cellwire-error" ? next.nextElementSibling : next;
}

/** Drops the host's elements. To an output, `body` is its own root. */
export function confine(from: unknown, found: EventTarget[]): EventTarget[] {
  const mapped = found.map((item) => (item === document.body ? rootOf(from) : item));
  const allowed = (item: unknown): boolean =>
    !!rootOf(item) || item === document || item === window;
  return [...new Set(mapped)].filter((item): item is EventTarget => allowed(item));
}

/** Triggers that listen on the body, document or window hear only their own notebook. */
export function hears(listener: Element, { target }: Event): boolean {
  if (!(target instanceof Element) || target === document.body || rootOf(target)) return true;
  if (target.closest(ANY_ROOT)) return false;
  return listener.closest(".jp-NotebookPanel")?.contains(target) ?? true;
}

/** The source of an `htmx.ajax` call that names none. */
export function rootForAjax(target: unknown): HTMLElement | undefined {
  return (
    rootOf(target) ??
    rootOf(document.currentScript) ??
    [...roots].findLast((root) => root.isConnected)
  );
}

/** Attaches htmx's hidden holder for elements on the move, so that they keep their state. */
export function park(pantry: HTMLElement): HTMLElement {
  if (!pantry.isConnected) document.body.after(pantry);
  return pantry;
}
