import { NOTICE_CLASS, OUTPUT } from "../../widget/protocol/markup.js";
import type { FrontEnd, SavedOutput } from "../front-end.js";
import { parseHtml } from "./content.js";
import type { Outputs } from "./outputs.js";
import type { Scope } from "./scope.js";
import { outputIdOf } from "./scope.js";
import type { Snapshots } from "./snapshot.js";

interface Parts {
  frontEnd: FrontEnd;
  scope: Scope;
  outputs: Outputs;
  snapshots: Snapshots;
}

const RECONCILE_DELAY_MS = 500;
const MAX_PLAIN_LENGTH = 1000;

/** Keeps the notebook's document in step with its live outputs. */
export class Notebook {
  #parts: Parts;
  #idPattern: RegExp;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(parts: Parts, signal: AbortSignal) {
    this.#parts = parts;
    const { session, document } = parts.frontEnd;
    this.#idPattern = new RegExp(`^<div [^>]*?${OUTPUT}="(${session}\\.[\\d.]+)"`);
    if (!document) return;
    document.onChange(() => this.reconcileSoon(), signal);
    // This stays when the kernel goes: its outputs are still shown, and saved as they are shown.
    document.onSave((stored) => this.#currentOutput(stored));
    this.reconcileSoon();
  }

  reconcileSoon(): void {
    this.#timer ??= setTimeout(() => this.reconcile(), RECONCILE_DELAY_MS);
  }

  /** Follows outputs that the front end has not drawn, and lets go of those that have been cleared. */
  reconcile(): void {
    const { outputs, scope } = this.#parts;
    clearTimeout(this.#timer);
    this.#timer = undefined;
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

  /** Whether a root is one of this notebook's outputs, shown in a duplicate of its file. */
  isCopy(root: Element): boolean {
    if (!this.#parts.frontEnd.document?.isInOtherFile(root)) return false;
    // Otherwise it is the own output of another notebook that shares this kernel.
    return this.#storedOutputs().has(outputIdOf(root));
  }

  /** The HTML of this kernel's outputs in the document, by id. */
  #storedOutputs(): Map<string | undefined, string> {
    const stored = new Map<string | undefined, string>();
    for (const html of this.#parts.frontEnd.document?.outputs() ?? []) {
      const id = this.#idPattern.exec(html)?.[1];
      if (id) stored.set(id, html);
    }
    return stored;
  }

  #currentOutput(stored: string): SavedOutput | undefined {
    const { outputs, snapshots } = this.#parts;
    const root = outputs
      .rootsWithId(this.#idPattern.exec(stored)?.[1])
      .find((one) => snapshots.hasChanged(one));
    if (!root) return undefined;
    const saved = snapshots.snapshot(stored, root);
    const html = saved.outerHTML;
    for (const unread of saved.querySelectorAll(`style,script,.${NOTICE_CLASS}`)) unread.remove();
    for (const element of saved.querySelectorAll("*")) element.after(" ");
    const words = saved.textContent?.replace(/\s+/g, " ").trim().slice(0, MAX_PLAIN_LENGTH);
    return { "text/html": html, "text/plain": words || "[HTML]" };
  }
}
