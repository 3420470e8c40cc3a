import type { LiveOutput } from "../../../widget/protocol/vscode.js";
import type { NotebookDocument, SavedOutput } from "../../front-end.js";

/** The page's copy of one kernel's stored outputs. The document itself is in the extension host. */
export class StoredOutputs implements NotebookDocument {
  #htmlById = new Map<string, string>();
  #becameDirty: () => void;
  #isDirty = false;
  #changed: (() => void) | undefined;
  #current: ((storedHtml: string) => SavedOutput | undefined) | undefined;

  constructor(becameDirty: () => void) {
    this.#becameDirty = becameDirty;
  }

  outputs(): Iterable<string> {
    return this.#htmlById.values();
  }

  onChange(listener: () => void, signal: AbortSignal): void {
    this.#changed = () => signal.aborted || listener();
  }

  markDirty(): void {
    if (!this.#isDirty) this.#becameDirty();
    this.#isDirty = true;
  }

  onSave(current: (storedHtml: string) => SavedOutput | undefined): void {
    this.#current = current;
  }

  apply(changes: [string, string | null][]): void {
    for (const [id, html] of changes) {
      if (html === null) this.#htmlById.delete(id);
      else this.#htmlById.set(id, html);
    }
    this.#changed?.();
  }

  collect(): LiveOutput[] {
    this.#isDirty = false;
    return [...this.#htmlById].flatMap(([id, stored]) => {
      const saved = this.#current?.(stored);
      if (!saved || saved["text/html"] === stored) return [];
      return [{ id, html: saved["text/html"], text: saved["text/plain"] }];
    });
  }
}
