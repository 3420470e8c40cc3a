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

/** The root of any kernel's output around a node, through shadow roots. */
export function outputAround(node: unknown): HTMLElement | undefined {
  if (!(node instanceof Element)) return undefined;
  return (
    node.closest<HTMLElement>(ANY_ROOT) ?? outputAround((node.getRootNode() as ShadowRoot).host)
  );
}

/** The shadow root, inside an output, to which htmx keeps an element's searches. */
function shadowOf(from: unknown, isGlobal: boolean | undefined): ShadowRoot | undefined {
  const tree = !isGlobal && from instanceof Element && from.getRootNode();
  return tree instanceof ShadowRoot && outputAround(tree.host) ? tree : undefined;
}

/** An error that we showed beside an element is not its `next` or `previous`. */
function pastError(from: unknown, item: EventTarget): EventTarget | null {
  if (!(item instanceof Element) || item.localName !== "cellwire-error") return item;
  if (item.previousElementSibling === from) return item.nextElementSibling;
  return item.nextElementSibling === from ? item.previousElementSibling : item;
}

/** Which elements are this kernel's, and where a selector may look. */
export class Scope {
  /** The roots of this kernel's outputs, on the page or not. */
  readonly roots: Set<HTMLElement> = new Set();
  #frontEnd: FrontEnd;
  #lastRoots = new WeakMap<object, HTMLElement | undefined>();

  constructor(frontEnd: FrontEnd) {
    this.#frontEnd = frontEnd;
  }

  rootOf(node: unknown): HTMLElement | undefined {
    const root = outputAround(node);
    return root && this.roots.has(root) ? root : undefined;
  }

  /** Notes the output of an element that asks, since it may be gone before its answer is done. */
  remember(element: Element): HTMLElement | undefined {
    const root = this.homeOf(element);
    this.#lastRoots.set(element, root);
    return root;
  }

  /** The output that a node is in, or asked from. For the document, that of the code now running. */
  homeOf(node: unknown): HTMLElement | undefined {
    if (node === document)
      return this.rootOf(document.currentScript) ?? this.rootOf(window.event?.target);
    return this.rootOf(node) ?? this.#lastRoots.get(node as object);
  }

  /** Matches in all of this kernel's outputs: those on the page in order, then the rest. */
  queryNotebook(selector: string): Element[] {
    const found = [...document.querySelectorAll(selector)].filter((match) => this.rootOf(match));
    for (const root of this.roots)
      if (!root.isConnected) found.push(...root.querySelectorAll(selector));
    return found;
  }

  query(from: unknown, selector: string, isGlobal?: boolean): Element[] {
    const shadow = shadowOf(from, isGlobal);
    const own = [...((shadow ?? this.homeOf(from))?.querySelectorAll(selector) ?? [])];
    return own.length > 0 || shadow ? own : this.queryNotebook(selector);
  }

  byId(from: unknown, id: string): Element | undefined {
    return id ? this.query(from, `#${CSS.escape(id)}`)[0] : undefined;
  }

  /** Where `next …` and `previous …` look. */
  searchArea(
    from: unknown,
    isGlobal?: boolean,
  ): { querySelectorAll(selector: string): Iterable<Element> } {
    const querySelectorAll = (selector: string): Iterable<Element> => this.#scan(from, selector);
    return shadowOf(from, isGlobal) ?? { querySelectorAll };
  }

  /** htmx stops at the first match that follows, so as a rule the page is not searched. */
  *#scan(from: unknown, selector: string): Iterable<Element> {
    for (const match of this.rootOf(from)?.querySelectorAll(selector) ?? [])
      if (this.rootOf(match)) yield match;
    yield* this.queryNotebook(selector);
  }

  /** Drops the front end's elements. To an output, `body` is its own root. */
  confine(from: unknown, found: EventTarget[]): EventTarget[] {
    const mapped = found.map((item) =>
      item === document.body ? this.homeOf(from) : pastError(from, item),
    );
    const allowed = (item: unknown): boolean =>
      !!this.rootOf(item) || item === document || item === window;
    return [...new Set(mapped)].filter((item): item is EventTarget => allowed(item));
  }

  /** Triggers that listen on the body, document or window hear only their own notebook. */
  hears(listener: Element, event: Event & { cellwireRoot?: Element }): boolean {
    const target = event.cellwireRoot ?? event.target;
    if (!(target instanceof Element) || target === document.body || this.rootOf(target))
      return true;
    if (outputAround(target)) return false;
    return this.#frontEnd.notebookOf?.(this.rootOf(listener) ?? listener)?.contains(target) ?? true;
  }

  /** The source of an `htmx.ajax` call that names none. */
  rootForAjax(target: unknown): HTMLElement | undefined {
    return (
      this.rootOf(target) ??
      this.homeOf(document) ??
      [...this.roots].findLast((root) => root.isConnected)
    );
  }
}
