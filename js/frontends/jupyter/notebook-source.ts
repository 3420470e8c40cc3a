import type { ChangeListener, NotebookSource, SourceCell } from "../../notebook/source.js";
import { type LuminoSignal, listen, type NotebookContext } from "./lab.js";

type Observer = (events: { keysChanged?: Set<string> }[]) => void;

/** A cell of `@jupyter/ydoc`. The model's `toJSON` would add each output's live HTML. */
interface SharedCell {
  id: string;
  cell_type: string;
  execution_count?: number | null;
  changed: LuminoSignal<{ sourceChange?: unknown }>;
  youtputs?: { observeDeep(observer: Observer): void; unobserveDeep(observer: Observer): void };
  getSource(): string;
  getMetadata(): Record<string, unknown>;
  getAttachments?(): object | undefined;
  getOutputs?(): Record<string, unknown>[];
}

export interface DocumentContext extends NotebookContext {
  isReady: boolean;
  ready: Promise<void>;
  /** The path without a drive, such as the one that jupyter-collaboration may add. */
  localPath: string;
  pathChanged: LuminoSignal<string>;
  disposed: LuminoSignal<void>;
  model: NotebookContext["model"] & {
    sharedModel: { cells: SharedCell[]; changed: LuminoSignal<{ cellsChange?: unknown }> };
  };
}

function sourceCell(cell: SharedCell): SourceCell {
  return {
    id: cell.id,
    fields(): object {
      const { trusted: _, ...metadata } = cell.getMetadata();
      const { cell_type, execution_count } = cell;
      const attachments = cell.getAttachments?.();
      return { cell_type, source: cell.getSource(), metadata, execution_count, attachments };
    },
    outputs: () => (cell.getOutputs?.() ?? []).map(({ transient: _, ...output }) => output),
  };
}

function watchCell(cell: SharedCell, changed: ChangeListener, signal: AbortSignal): void {
  const { id, youtputs } = cell;
  const noteOutputs: Observer = (events) => {
    // Only the runtime sets an output's `data` in place, to share its live HTML.
    if (events.some(({ keysChanged }) => !keysChanged?.has("data"))) changed(id, "outputs");
  };
  listen(
    cell.changed,
    ({ sourceChange }) => changed(id, sourceChange ? "source" : undefined),
    signal,
  );
  // JupyterLab keeps a kernel's outputs from the cell's own signal.
  youtputs?.observeDeep(noteOutputs);
  signal.addEventListener("abort", () => youtputs?.unobserveDeep(noteOutputs));
  // A cell that is moved, or changes its type, is a new object with the old id.
  changed(id);
  changed(id, "outputs");
}

function watch(context: DocumentContext, changed: ChangeListener, signal: AbortSignal): void {
  const { sharedModel } = context.model;
  const watched = new Map<SharedCell, AbortController>();

  function add(cell: SharedCell): void {
    const removal = new AbortController();
    watched.set(cell, removal);
    watchCell(cell, changed, removal.signal);
  }

  function keepOnly(cells: SharedCell[]): void {
    const present = new Set(cells);
    for (const [cell, removal] of watched) {
      if (present.has(cell)) continue;
      removal.abort();
      watched.delete(cell);
    }
    for (const cell of cells) if (!watched.has(cell)) add(cell);
    changed();
  }

  keepOnly(sharedModel.cells);
  listen(
    sharedModel.changed,
    ({ cellsChange }) => cellsChange && keepOnly(sharedModel.cells),
    signal,
  );
  listen(context.pathChanged, () => changed(), signal);
  signal.addEventListener("abort", () => keepOnly([]));
}

export function notebookSource(context: DocumentContext): NotebookSource {
  return {
    get path(): string {
      return context.localPath;
    },
    cells: () => context.model.sharedModel.cells.map(sourceCell),
    watch: (changed, signal) => watch(context, changed, signal),
  };
}
