import { OUTPUT } from "../../../widget/protocol/markup.js";
import { FALLBACK, HELD_TYPE, isExecutable } from "../../../widget/protocol/scripts.js";
import { OUTPUT_TAG, SAVED_LENGTH } from "../../../widget/protocol/web.js";
import type { NotebookDocument, SavedOutput } from "../../front-end.js";
import { leaveNote, takeNote } from "./storage.js";

/** HTML by the id of its output. */
type Saved = Record<string, string>;

const LIVE_ROOTS = `${OUTPUT_TAG} > [${OUTPUT}]`;

/**
 * The server knows what cells displayed, but only the page knows what htmx has swapped in since.
 * So a page is "saved" as it is left, and the next one in its tab opens what was saved.
 * The server keeps a copy for the visitor's other tabs.
 */
export class TabDocument implements NotebookDocument {
  #current: ((stored: string) => SavedOutput | undefined) | undefined;
  /** Each root as it was before the runtime activated it. */
  #stored = new WeakMap<Element, string>();
  #restored = new WeakSet<Element>();
  #send: (outputs: string) => void;

  constructor(shared: string | undefined, send: (outputs: string) => void) {
    this.#send = send;
    const saved: Saved = { ...JSON.parse(shared ?? "{}"), ...takeNote<Saved>("outputs") };
    for (const root of document.querySelectorAll(LIVE_ROOTS)) {
      const html = saved[root.getAttribute(OUTPUT) as string];
      // What the visitor has already touched in this page matters more.
      if (html !== undefined && !("early" in root)) this.#restore(root, html);
    }
    this.noteNewOutputs();
    addEventListener("pagehide", () => {
      const changed = this.#changedOutputs();
      leaveNote("outputs", changed);
      this.share(changed);
    });
  }

  /** Gives the server the outputs that fit in what it keeps. */
  share(changed: Saved = this.#changedOutputs()): void {
    let room = SAVED_LENGTH - 2;
    const fitting = Object.entries(changed).filter((entry) => {
      const { length } = JSON.stringify(entry);
      if (length > room) return false;
      room -= length;
      return true;
    });
    this.#send(JSON.stringify(Object.fromEntries(fitting)));
  }

  noteNewOutputs(): void {
    for (const root of document.querySelectorAll(LIVE_ROOTS))
      if (!this.#stored.has(root)) this.#stored.set(root, root.outerHTML);
  }

  onSave(current: (stored: string) => SavedOutput | undefined): void {
    this.#current = current;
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

  #changedOutputs(): Saved {
    const saved: Saved = {};
    for (const root of document.querySelectorAll(LIVE_ROOTS)) {
      const stored = this.#stored.get(root) ?? "";
      const html = this.#current?.(stored)?.["text/html"] ?? (this.#restored.has(root) && stored);
      if (html) saved[root.getAttribute(OUTPUT) as string] = html;
    }
    return saved;
  }
}
