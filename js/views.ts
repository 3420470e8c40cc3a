/** The components that this page shows. The kernel sends their HTML whenever it changes. */
import { VERSION, VIEW, WRAPPER_STYLE } from "../widget/protocol/markup.js";
import { send } from "./connection.js";
import { parseFor, prepareFragment } from "./content.js";
import { htmx, internals } from "./htmx.js";
import { whilePatching } from "./inputs.js";
import { rootOf, within } from "./scope.js";
import { noteChange } from "./snapshot.js";
import { nodesOfView } from "./view-range.js";

const SWEEP_DELAY_MS = 1000;
const VIEWS = `[${VIEW}]`;

const watched = new Map<string, { elements: Set<Element>; version: number }>();
let willSweep = false;

const idOf = (element: Element): string => element.getAttribute(VIEW) ?? "";

export function trackViews(parent: Element): void {
  for (const element of within(parent, VIEWS)) {
    const view = idOf(element);
    const version = Number(element.getAttribute(VERSION));
    const known = watched.get(view);
    if (!known || version < known.version) {
      watched.set(view, { elements: known?.elements ?? new Set(), version });
      send({ type: "watch", view, version });
    }
    watched.get(view)?.elements.add(element);
  }
}

export function watchAllAgain(): void {
  for (const view of watched.keys()) send({ type: "watch", view, version: 0 });
}

function elementsOf(view: string): Element[] {
  const elements = watched.get(view)?.elements ?? new Set<Element>();
  for (const element of elements) {
    if (idOf(element) !== view || !rootOf(element)) elements.delete(element);
  }
  return [...elements];
}

/** Tells the kernel which components are no longer shown, a while after content was replaced. */
export function sweepViewsSoon(): void {
  if (willSweep || watched.size === 0) return;
  willSweep = true;
  setTimeout(() => {
    willSweep = false;
    for (const view of watched.keys()) {
      if (elementsOf(view).length > 0) continue;
      watched.delete(view);
      send({ type: "unwatch", view });
    }
  }, SWEEP_DELAY_MS);
}

export function patchView(view: string, version: number, html: string): void {
  const known = watched.get(view);
  if (!known) return;
  known.version = version;
  whilePatching(() => {
    for (const element of elementsOf(view)) {
      if (Number(element.getAttribute(VERSION)) !== version) morph(element, html);
    }
  });
}

/** Scripts that innerHTML made would never run. The morph leaves unchanged ones alone. */
function reviveScripts(fragment: DocumentFragment): void {
  for (const inert of fragment.querySelectorAll("script")) {
    const script = document.createElement("script");
    for (const { name, value } of inert.attributes) script.setAttribute(name, value);
    script.text = inert.text;
    inert.replaceWith(script);
  }
}

/** A wrapper's tag follows its content, for the parser's sake. To replace it would cost the focus. */
function areOneWrapper(old: Node, fresh: Element): boolean {
  const isWrapper = (node: Node): node is Element =>
    node instanceof Element && node.getAttribute("style") === WRAPPER_STYLE;
  return isWrapper(old) && isWrapper(fresh) && idOf(old) !== "" && idOf(old) === idOf(fresh);
}

function morph(element: Element, html: string): void {
  const root = rootOf(element) as HTMLElement;
  const nodes = nodesOfView(element);
  const { previousSibling } = element;
  const { nextSibling } = nodes.at(-1) as Node;
  const parent = element.parentNode as Element;
  const fragment = parseFor(parent, html);
  reviveScripts(fragment);
  prepareFragment(fragment, root);
  noteChange(root);
  const before = new Set(
    nodes.flatMap((node) => (node instanceof Element ? within(node, VIEWS) : [])).map(idOf),
  );
  const after = new Set(within(fragment, VIEWS).map(idOf));
  // A component that stays keeps its own element. One made anew may take that of one that went.
  const { isSoftMatch } = internals;
  internals.isSoftMatch = (old, fresh) =>
    (isSoftMatch(old, fresh) || areOneWrapper(old, fresh)) &&
    (idOf(old as Element) === idOf(fresh) ||
      !(after.has(idOf(old as Element)) || before.has(idOf(fresh))));
  try {
    if (nodes.length > 1) internals.morph(parent, fragment, true, element, nextSibling);
    else internals.morph(element, fragment, false);
  } finally {
    internals.isSoftMatch = isSoftMatch;
  }
  let node = previousSibling ? previousSibling.nextSibling : parent.firstChild;
  for (; node && node !== nextSibling; node = node.nextSibling) {
    if (!(node instanceof Element)) continue;
    if (node.isConnected) htmx.process(node);
    else trackViews(node);
  }
  if (before.size > 1) sweepViewsSoon();
}
