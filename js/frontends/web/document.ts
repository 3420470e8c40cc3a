import { OUTPUT } from "../../../widget/protocol/markup.js";
import { FALLBACK, HELD_TYPE, isExecutable } from "../../../widget/protocol/scripts.js";
import { OUTPUT_TAG } from "../../../widget/protocol/web.js";
import type { NotebookDocument, SavedOutput } from "../../front-end.js";
import { leaveNote, takeNote } from "./storage.js";

const LIVE_ROOTS = `${OUTPUT_TAG} > [${OUTPUT}]`;

/**
 * The server knows what cells displayed, but only the page knows what htmx has swapped in since.
 * So a page is "saved" as it is left, and the next one in its tab opens what was saved.
 */
export class TabDocument implements NotebookDocument {
  #current: ((stored: string) => SavedOutput | undefined) | undefined;
  /** Each root as it was before the runtime activated it. */
  #stored = new WeakMap<Element, string>();
  #restored = new WeakSet<Element>();

  constructor() {
    const saved = takeNote<Record<string, string>>("outputs") ?? {};
    for (const root of document.querySelectorAll(LIVE_ROOTS)) {
      const html = saved[root.getAttribute(OUTPUT) as string];
      // What the visitor has already touched in this page matters more.
      if (html !== undefined && !("early" in root)) this.#restore(root, html);
    }
    this.noteNewOutputs();
    addEventListener("pagehide", () => this.#save());
  }

  noteNewOutputs(): void {
    for (const root of document.querySelectorAll(LIVE_ROOTS))
      if (!this.#stored.has(root)) this.#stored.set(root, root.outerHTML);
  }

  /** Every output is drawn, so the runtime has none to follow off the page. */
  outputs(): string[] {
    return [];
  }

  onChange(): void {}

  markDirty(): void {}

  onSave(current: (stored: string) => SavedOutput | undefined): void {
    this.#current = current;
  }

  isInOtherFile(): boolean {
    return false;
  }

  #restore(root: Element, html: string): void {
    const output = root.parentElement as Element;
    output.innerHTML = html;
    for (const script of output.querySelectorAll("script")) {
      const type = script.getAttribute("type") ?? "";
      if (script.hasAttribute(FALLBACK)) script.remove();
      else if (isExecutable(type)) script.setAttribute("type", HELD_TYPE + type);
    }
    this.#restored.add(output.firstElementChild as Element);
  }

  #save(): void {
    const saved: Record<string, string | undefined> = {};
    for (const root of document.querySelectorAll(LIVE_ROOTS)) {
      const stored = this.#stored.get(root) ?? "";
      saved[root.getAttribute(OUTPUT) as string] =
        this.#current?.(stored)?.["text/html"] ?? (this.#restored.has(root) ? stored : undefined);
    }
    leaveNote("outputs", saved);
  }
}
