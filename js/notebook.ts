import { NOTICE_CLASS, OUTPUT } from "../widget/protocol/markup.js";
import { parseHtml } from "./content.js";
import { listen, type NotebookContext, type SavedNotebook, tabLabelOf } from "./jupyter.js";
import { release, rootsWithId, shadow } from "./outputs.js";
import { outputIdOf, roots } from "./scope.js";
import { hasChanged, onOutputChange, snapshot } from "./snapshot.js";

const RECONCILE_DELAY_MS = 500;
const MAX_PLAIN_LENGTH = 1000;

function htmlOf(data: Record<string, unknown> | undefined): string {
  return [data?.["text/html"] ?? ""].flat().join("");
}

/**
 * Keeps the notebook's document in step with its live outputs. The current HTML is written as the
 * document is serialised: updating an output would redraw it, and take the user's focus.
 */
export class Notebook {
  #context: NotebookContext | undefined;
  #idPattern: RegExp;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(context: NotebookContext | undefined, session: string, signal: AbortSignal) {
    this.#context = context;
    this.#idPattern = new RegExp(`^<div [^>]*?${OUTPUT}="(${session}\\.[\\d.]+)"`);
    if (!context) return;
    const { model } = context;
    listen(model.contentChanged, () => this.reconcileSoon(), signal);
    onOutputChange(() => {
      if (!model.dirty) model.dirty = true;
    });
    // This stays when the kernel goes: its outputs are still shown, and saved as they are shown.
    const serialise = model.toJSON.bind(model);
    model.toJSON = () => this.#withCurrentOutputs(serialise());
    this.reconcileSoon();
  }

  reconcileSoon(): void {
    this.#timer ??= setTimeout(() => this.reconcile(), RECONCILE_DELAY_MS);
  }

  /** Follows outputs that the host has not drawn, and lets go of those that have been cleared. */
  reconcile(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const stored = this.#storedOutputs();
    for (const [id, html] of stored) {
      if (rootsWithId(id).length === 0) shadow(parseHtml(html).firstElementChild as HTMLElement);
    }
    for (const root of roots) {
      const id = outputIdOf(root);
      if (!root.isConnected && (!stored.has(id) || rootsWithId(id).length > 1)) release(root);
    }
  }

  /** Whether a root is one of this notebook's outputs, shown in a duplicate of its file. */
  isCopy(root: Element): boolean {
    const label = tabLabelOf(root);
    if (!label || `/${this.#context?.path}`.endsWith(`/${label}`)) return false;
    // Otherwise it is the own output of another notebook that shares this kernel.
    return this.#storedOutputs().has(outputIdOf(root));
  }

  /** The HTML of this kernel's outputs in the document, by id. */
  #storedOutputs(): Map<string | undefined, string> {
    const stored = new Map<string | undefined, string>();
    for (const { outputs } of this.#context?.model.cells ?? []) {
      for (let index = 0; outputs && index < outputs.length; index++) {
        const html = htmlOf(outputs.get(index).data);
        const id = this.#idPattern.exec(html)?.[1];
        if (id) stored.set(id, html);
      }
    }
    return stored;
  }

  #withCurrentOutputs(notebook: SavedNotebook): SavedNotebook {
    for (const output of notebook.cells.flatMap((cell) => cell.outputs ?? [])) {
      const stored = htmlOf(output.data);
      const root = rootsWithId(this.#idPattern.exec(stored)?.[1]).find(hasChanged);
      if (!root) continue;
      const saved = snapshot(stored, root);
      const html = saved.outerHTML;
      for (const unread of saved.querySelectorAll(`style,script,.${NOTICE_CLASS}`)) unread.remove();
      for (const element of saved.querySelectorAll("*")) element.after(" ");
      const words = saved.textContent?.replace(/\s+/g, " ").trim().slice(0, MAX_PLAIN_LENGTH);
      output.data = { ...output.data, "text/html": html, "text/plain": words || "[HTML]" };
    }
    return notebook;
  }
}
