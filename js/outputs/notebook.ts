import { NOTICE_CLASS } from "../../widget/protocol/markup.js";
import type { SavedOutput } from "../front-end.js";
import type { Parts } from "../parts.js";
import { parseHtml } from "./content.js";
import { outputIdOf } from "./scope.js";
import { holdScripts, librariesNeededBy, takeOverScripts } from "./scripts.js";
import { storedIdOf } from "./stored-id.js";

type Dependencies = Pick<Parts, "frontEnd" | "scope" | "assets" | "outputs" | "snapshots">;

const RECONCILE_DELAY_MS = 500;
const MAX_PLAIN_LENGTH = 1000;

/** Python cannot write a file that holds half a surrogate pair. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

/** Keeps the notebook's document in step with its live outputs. */
export class Notebook {
  #parts: Dependencies;
  #signal: AbortSignal;
  /** Drawn, but in a file that does not use this kernel, or without their libraries so far. */
  #waiting = new Set<HTMLElement>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parts: Dependencies, signal: AbortSignal) {
    this.#parts = parts;
    this.#signal = signal;
    parts.assets.onLibrary(() => this.#retryWaiting());
    const { document } = parts.frontEnd;
    if (!document) return;
    document.onChange?.(() => this.#reconcileSoon(), signal);
    // This stays when the kernel goes: its outputs are still shown, and saved as they are shown.
    document.onSave((stored) => this.#currentOutput(stored));
    this.#reconcileSoon();
  }

  /** An output's root has entered the page. */
  added(root: HTMLElement): void {
    const { assets, frontEnd, outputs } = this.#parts;
    this.#waiting.add(root);
    if (frontEnd.document?.isInOtherFile?.(root)) return;
    takeOverScripts(root);
    if (librariesNeededBy(root) > assets.libraryCount) return;
    this.#waiting.delete(root);
    outputs.activate(root);
  }

  removed(root: HTMLElement): void {
    this.#waiting.delete(root);
    this.#parts.outputs.suspend(root);
    this.#reconcileSoon();
  }

  /** Follows outputs that the front end has not drawn, and lets go of those that have been cleared. */
  reconcile(): void {
    const { outputs, scope } = this.#parts;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#retryWaiting();
    const stored = this.#storedOutputs();
    for (const [id, html] of stored) {
      if (outputs.rootsWithId(id).length === 0)
        outputs.shadow(parseHtml(html).firstElementChild as HTMLElement);
    }
    for (const root of scope.roots) {
      const id = outputIdOf(root);
      if (!root.isConnected && (!stored.has(id) || outputs.rootsWithId(id).length > 1))
        outputs.release(root);
    }
  }

  #reconcileSoon(): void {
    this.#timer ??= setTimeout(() => this.reconcile(), RECONCILE_DELAY_MS);
  }

  #retryWaiting(): void {
    if (!this.#signal.aborted) for (const root of [...this.#waiting]) this.added(root);
  }

  /** The HTML of this kernel's outputs in the document, by id. */
  #storedOutputs(): Map<string | undefined, string> {
    const { document, session } = this.#parts.frontEnd;
    const stored = new Map<string | undefined, string>();
    for (const html of document?.outputs?.() ?? []) {
      const id = storedIdOf(html);
      if (id?.startsWith(`${session}.`)) stored.set(id, html);
    }
    return stored;
  }

  #currentOutput(stored: string): SavedOutput | undefined {
    const { assets, outputs, snapshots } = this.#parts;
    const root = outputs.rootsWithId(storedIdOf(stored)).find((one) => snapshots.hasChanged(one));
    if (!root) return undefined;
    const saved = snapshots.snapshot(stored, root);
    holdScripts(saved, assets.libraryCount);
    const html = saved.outerHTML;
    for (const unread of saved.querySelectorAll(`style,script,.${NOTICE_CLASS}`)) unread.remove();
    for (const element of saved.querySelectorAll("*")) element.after(" ");
    const words = saved.textContent?.replace(/\s+/g, " ").trim().slice(0, MAX_PLAIN_LENGTH);
    return { "text/html": wellFormed(html), "text/plain": wellFormed(words || "[HTML]") };
  }
}
