import type { SavedOutput } from "../../front-end.js";
import { storedIdOf } from "../../outputs/stored-id.js";
import {
  type CellModel,
  listen,
  type MimeData,
  type NotebookModel,
  type SavedCell,
} from "./lab.js";

const SHARE_DELAY_MS = 250;
/** Writing a large output that keeps changing takes at most this part of the page's time. */
const SHARE_OF_TIME = 0.05;

export type CurrentOutput = (storedHtml: string) => SavedOutput | undefined;

function htmlOf(data: MimeData | undefined): string {
  return [data?.["text/html"] ?? ""].flat().join("");
}

/**
 * One open notebook. Updating an output would redraw it and take the focus, so the current HTML is
 * written only where the document leaves the page: the file, the clipboard and a shared document.
 */
export class NotebookFile {
  #model: NotebookModel;
  #current: CurrentOutput;
  /** The cells that hold each output, until the document next changes. */
  #cellsById: Map<string | undefined, CellModel[]> | undefined;
  #wrapped = new WeakSet<CellModel>();
  #unshared = new Set<CellModel>();
  #shareTimer: ReturnType<typeof setTimeout> | undefined;
  #shareDelay = SHARE_DELAY_MS;

  /** What it adds stays when the kernel goes: the outputs are still shown, and saved as shown. */
  constructor(model: NotebookModel, current: CurrentOutput, changed: () => void) {
    this.#model = model;
    this.#current = current;
    const serialise = model.toJSON.bind(model);
    model.toJSON = () => {
      this.share();
      const notebook = serialise();
      for (const cell of notebook.cells) this.#update(cell);
      return notebook;
    };
    listen(model.contentChanged, () => {
      this.#cellsById = undefined;
      changed();
    });
    listen(model.cells.changed, () => this.#forgetDeletions());
  }

  *outputs(): Iterable<[CellModel, string]> {
    for (const cell of this.#model.cells ?? []) {
      for (let index = 0; cell.outputs && index < cell.outputs.length; index++)
        yield [cell, htmlOf(cell.outputs.get(index).data)];
    }
  }

  cellsWith(outputId: string | undefined): CellModel[] {
    if (!this.#cellsById || !this.#model.contentChanged) {
      this.#cellsById = new Map();
      for (const [cell, html] of this.outputs()) {
        const id = storedIdOf(html);
        if (id) this.#cellsById.set(id, [...(this.#cellsById.get(id) ?? []), cell]);
      }
    }
    return this.#cellsById.get(outputId) ?? [];
  }

  markDirty(outputId: string): void {
    for (const cell of this.cellsWith(outputId)) {
      if (!this.#model.dirty) this.#model.dirty = true;
      this.#wrapForClipboard(cell);
      if (!this.#model.collaborative) continue;
      this.#unshared.add(cell);
      this.#shareTimer ??= setTimeout(() => this.share(), this.#shareDelay);
    }
  }

  /** A server that holds the document saves its own copy. No page redraws for a change this deep. */
  share(): void {
    clearTimeout(this.#shareTimer);
    this.#shareTimer = undefined;
    const started = performance.now();
    for (const cell of this.#unshared) {
      for (const output of cell.sharedModel?.youtputs ?? []) {
        const data = output.get("data");
        const saved = this.#current(htmlOf(data));
        if (saved && saved["text/html"] !== htmlOf(data)) output.set("data", { ...data, ...saved });
      }
    }
    this.#unshared.clear();
    this.#shareDelay = Math.max(SHARE_DELAY_MS, (performance.now() - started) / SHARE_OF_TIME);
  }

  #update(cell: SavedCell): SavedCell {
    for (const output of cell.outputs ?? []) {
      const saved = this.#current(htmlOf(output.data));
      if (saved) output.data = { ...output.data, ...saved };
    }
    return cell;
  }

  #wrapForClipboard(cell: CellModel): void {
    if (this.#wrapped.has(cell)) return;
    this.#wrapped.add(cell);
    const serialise = cell.toJSON.bind(cell);
    cell.toJSON = () => this.#update(serialise());
  }

  /** JupyterLab would tell the kernel of a deletion that was undone, and that ends the cell's routes. */
  #forgetDeletions(): void {
    const { cells, deletedCells } = this.#model;
    if (!deletedCells?.length) return;
    const present = new Set([...cells].map(({ id }) => id));
    deletedCells.splice(0, Infinity, ...deletedCells.filter((id) => !present.has(id)));
  }
}
