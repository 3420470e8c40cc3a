import { NOTICE_CLASS, OUTPUT } from "../widget/protocol/markup.js";
import { parseHtml } from "./content.js";
import { listen, type NotebookModel, type SavedNotebook } from "./jupyter.js";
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
  #model: NotebookModel | undefined;
  #idPattern: RegExp;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(model: NotebookModel | undefined, session: string, signal: AbortSignal) {
    this.#model = model;
    this.#idPattern = new RegExp(`^<div [^>]*?${OUTPUT}="(${session}\\.[\\d.]+)"`);
    if (!model) return;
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
    const stored = new Set<string | undefined>();
    for (const { outputs } of this.#model?.cells ?? []) {
      for (let index = 0; outputs && index < outputs.length; index++) {
        const html = htmlOf(outputs.get(index).data);
        const id = this.#idPattern.exec(html)?.[1];
        if (!id) continue;
        stored.add(id);
        if (rootsWithId(id).length === 0) shadow(parseHtml(html).firstElementChild as HTMLElement);
      }
    }
    for (const root of roots) {
      const id = outputIdOf(root);
      if (!root.isConnected && (!stored.has(id) || rootsWithId(id).length > 1)) release(root);
    }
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
