import { VERSION, VIEW, WRAPPER_STYLE } from "../../widget/protocol/markup.js";
import type { Htmx, Internals } from "../htmx/types.js";
import type { Connection } from "../link/connection.js";
import { parseFor, prepareFragment } from "../outputs/content.js";
import type { Scope } from "../outputs/scope.js";
import { within } from "../outputs/scope.js";
import type { Snapshots } from "../outputs/snapshot.js";
import type { Inputs } from "./inputs.js";
import { nodesOfView } from "./view-range.js";

interface Parts {
  htmx: Htmx;
  internals: Internals;
  scope: Scope;
  connection: Connection;
  inputs: Inputs;
  snapshots: Snapshots;
}

const SWEEP_DELAY_MS = 1000;
const VIEWS = `[${VIEW}]`;

const idOf = (element: Element): string => element.getAttribute(VIEW) ?? "";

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

/** The components that this page shows. The kernel sends their HTML whenever it changes. */
export class Views {
  #parts: Parts;
  #watched = new Map<string, { elements: Set<Element>; version: number }>();
  #willSweep = false;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  track(parent: Element): void {
    for (const element of within(parent, VIEWS)) {
      const view = idOf(element);
      const version = Number(element.getAttribute(VERSION));
      const known = this.#watched.get(view);
      if (!known || version < known.version) {
        this.#watched.set(view, { elements: known?.elements ?? new Set(), version });
        this.#parts.connection.send({ type: "watch", view, version });
      }
      this.#watched.get(view)?.elements.add(element);
    }
  }

  watchAllAgain(): void {
    for (const view of this.#watched.keys())
      this.#parts.connection.send({ type: "watch", view, version: 0 });
  }

  #elementsOf(view: string): Element[] {
    const elements = this.#watched.get(view)?.elements ?? new Set<Element>();
    for (const element of elements) {
      if (idOf(element) !== view || !this.#parts.scope.rootOf(element)) elements.delete(element);
    }
    return [...elements];
  }

  /** Tells the kernel which components are no longer shown, a while after content was replaced. */
  sweepSoon(): void {
    if (this.#willSweep || this.#watched.size === 0) return;
    this.#willSweep = true;
    setTimeout(() => {
      this.#willSweep = false;
      for (const view of this.#watched.keys()) {
        if (this.#elementsOf(view).length > 0) continue;
        this.#watched.delete(view);
        this.#parts.connection.send({ type: "unwatch", view });
      }
    }, SWEEP_DELAY_MS);
  }

  patch(view: string, version: number, html: string): void {
    const known = this.#watched.get(view);
    if (!known) return;
    known.version = version;
    this.#parts.inputs.whilePatching(() => {
      for (const element of this.#elementsOf(view)) {
        if (Number(element.getAttribute(VERSION)) !== version) this.#morph(element, html);
      }
    });
  }

  #morph(element: Element, html: string): void {
    const { htmx, internals } = this.#parts;
    const root = this.#parts.scope.rootOf(element) as HTMLElement;
    const nodes = nodesOfView(element);
    const { previousSibling } = element;
    const { nextSibling } = nodes.at(-1) as Node;
    const parent = element.parentNode as Element;
    const fragment = parseFor(parent, html);
    reviveScripts(fragment);
    prepareFragment(fragment, root);
    this.#parts.snapshots.noteChange(root);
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
      else this.track(node);
    }
    if (before.size > 1) this.sweepSoon();
  }
}
