import { AsyncLocalStorage } from "node:async_hooks";
import { isDeepStrictEqual } from "node:util";
import { batch } from "@preact/signals-core";
import type { Cell, Host } from "../../cells/host.js";
import { nbformatId } from "../../display/notebook/cells.js";
import { TrackedSignal } from "../component/signals.js";
import { type CellParts, type DocumentCell, documentCell, frozenCopy } from "./cell.js";

/** It belongs to no cell, so an effect that reads it ends when the effect's cell runs again. */
class KernelSignal<T> extends TrackedSignal<T> {}

/** Set for the code that a change of outputs has woken. */
const wokenByOutputs = new AsyncLocalStorage<true>();

class Entry {
  parts: CellParts;
  cell: DocumentCell;
  readonly revision = new KernelSignal(0);
  #outputs: readonly object[] | undefined;

  constructor(parts: CellParts) {
    this.parts = parts;
    this.cell = this.#makeCell();
  }

  /** Says whether the outputs have changed. */
  update(parts: CellParts): boolean {
    const { fields, outputs } = this.parts;
    this.parts = parts;
    if (!isDeepStrictEqual(fields, parts.fields)) this.cell = this.#makeCell();
    if (isDeepStrictEqual(outputs, parts.outputs)) return false;
    this.#outputs = undefined;
    return true;
  }

  #makeCell(): DocumentCell {
    return documentCell(nbformatId(this.parts.id), this.parts.fields, () => {
      void this.revision.value;
      this.#outputs ??= frozenCopy(this.parts.outputs);
      return this.#outputs;
    });
  }
}

/** The kernel's copy of one notebook, in signals. */
export class NotebookCopy {
  readonly path = new KernelSignal("");
  readonly cells = new KernelSignal<readonly DocumentCell[]>(Object.freeze([]));
  /** The cell that last asked for it. What an effect prints on a change appears there. */
  reader: Cell | undefined;
  readonly #host: Host;
  #entries = new Map<string, Entry>();
  /** A change of outputs has caused an output. Following that one too would never end. */
  #isEchoing = false;

  constructor(host: Host) {
    this.#host = host;
    host.observe({
      output: () => {
        if (wokenByOutputs.getStore()) this.#isEchoing = true;
      },
    });
  }

  show(path: string, cells: readonly CellParts[]): void {
    const known = this.#entries;
    const changed: Entry[] = [];
    this.#entries = new Map();
    for (const parts of cells) {
      const entry = known.get(parts.id) ?? new Entry(parts);
      if (entry.parts !== parts && entry.update(parts)) changed.push(entry);
      this.#entries.set(parts.id, entry);
    }
    const before = this.cells.peek();
    const after = [...this.#entries.values()].map(({ cell }) => cell);
    const isEdited = before.length !== after.length || after.some((cell, i) => cell !== before[i]);
    this.#notify(() => {
      this.path.value = path;
      if (isEdited) this.cells.value = Object.freeze(after);
    });
    if (isEdited) this.#isEchoing = false;
    if (this.#isEchoing || changed.length === 0) return;
    wokenByOutputs.run(true, () =>
      this.#notify(() => {
        for (const { revision } of changed) revision.value = revision.peek() + 1;
      }),
    );
  }

  #notify(change: () => void): void {
    const host = this.#host;
    const run = (): void => {
      try {
        batch(change);
      } catch (error) {
        host.publish({ type: "error", ...host.describeError(error) });
      }
    };
    if (this.reader) host.runInCell(this.reader, run);
    else run();
  }
}
