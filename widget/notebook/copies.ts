import type { Host } from "../../cells/host.js";
import type { CellParts } from "./cell.js";
import { NotebookCopy } from "./document.js";
import type { OpenFile } from "./open-files.js";

/**
 * One copy for each notebook, however many pages have it open. It shows the page that last edited
 * the notebook or asked for it, and stays as it was when all have gone.
 */
export class Copies {
  readonly #host: Host;
  readonly #pathsChanged: () => void;
  readonly #copyOf = new Map<OpenFile, NotebookCopy>();
  readonly #shown = new Map<NotebookCopy, OpenFile | undefined>();

  constructor(host: Host, pathsChanged: () => void) {
    this.#host = host;
    this.#pathsChanged = pathsChanged;
  }

  get paths(): string[] {
    return [...this.#shown.keys()].map(({ path }) => path.peek());
  }

  changed(file: OpenFile, isEdit: boolean): void {
    const shown = this.#shown.get(this.#find(file));
    if (isEdit || !shown || shown === file) this.show(file);
  }

  closed(file: OpenFile): void {
    const copy = this.#copyOf.get(file);
    this.#copyOf.delete(file);
    if (!copy || this.#shown.get(copy) !== file) return;
    this.#shown.set(copy, undefined);
    const [other] = [...this.#copyOf].findLast(([, one]) => one === copy) ?? [];
    if (other) this.show(other);
  }

  show(file: OpenFile): NotebookCopy {
    const copy = this.#find(file);
    const isRenamed = copy.path.peek() !== file.path;
    this.#shown.set(copy, file);
    copy.show(
      file.path,
      file.order.map((id) => file.cells.get(id) as CellParts),
    );
    if (isRenamed) this.#pathsChanged();
    return copy;
  }

  #find(file: OpenFile): NotebookCopy {
    const copy =
      this.#copyOf.get(file) ??
      [...this.#shown.keys()].find(({ path }) => path.peek() === file.path) ??
      new NotebookCopy(this.#host);
    this.#copyOf.set(file, copy);
    return copy;
  }
}
