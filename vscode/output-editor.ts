import {
  type NotebookCell,
  type NotebookCellExecution,
  type NotebookCellExecutionSummary,
  type NotebookCellOutput,
  type NotebookCellOutputItem,
  type NotebookController,
  window,
} from "vscode";
import { ExecutionCounts } from "./execution-counts.js";

/** Late outputs that come within this time share one execution. */
const GATHER_MS = 15;

type Edit = (execution: NotebookCellExecution) => Thenable<void>;

function isSelected({ notebook, index }: NotebookCell): boolean {
  const editor = window.activeNotebookEditor;
  return (
    editor?.notebook === notebook &&
    editor.selections.some(({ start, end }) => start <= index && index < end)
  );
}

/**
 * VS Code lets only a started execution change outputs, though those of any cell. With no cell
 * running, a change takes an execution that ends in the same turn and leaves the cell's status be.
 */
export class OutputEditor {
  readonly counts = new ExecutionCounts();
  readonly #controller: NotebookController;
  /** The cell's own is not up to date until VS Code has echoed it. */
  readonly #summaries = new WeakMap<NotebookCell, NotebookCellExecutionSummary>();
  readonly #changed = new WeakMap<NotebookCell, Set<NotebookCellOutput>>();
  readonly #unconfirmed = new Set<Promise<void>>();
  /** In order. The key is the output, for an edit that replaces all of it. */
  readonly #waiting = new Map<object, { cell: NotebookCell; edit: Edit }>();
  #running: { execution: NotebookCellExecution; startTime: number } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(controller: NotebookController) {
    this.#controller = controller;
  }

  get isSettled(): boolean {
    return this.#unconfirmed.size + this.#waiting.size === 0;
  }

  start(execution: NotebookCellExecution): void {
    this.#running = { execution, startTime: Date.now() };
    execution.start(this.#running.startTime);
    this.flush();
  }

  end(success: boolean): void {
    if (!this.#running) return;
    const { execution, startTime } = this.#running;
    this.#running = undefined;
    const timing = { startTime, endTime: Date.now() };
    const { executionOrder } = execution;
    this.#summaries.set(execution.cell, { executionOrder, success, timing });
    execution.end(success, timing.endTime);
    this.counts.noteExecution(execution.cell);
  }

  edit(cell: NotebookCell, edit: Edit, key: object = edit): void {
    this.#waiting.delete(key);
    this.#waiting.set(key, { cell, edit });
    if (this.#running) this.flush();
    else if (!this.#timer) this.#flushSoon();
  }

  appendItem(cell: NotebookCell, output: NotebookCellOutput, item: NotebookCellOutputItem): void {
    this.#noteChanged(cell, output);
    this.edit(cell, (execution) => execution.appendOutputItems(item, output));
  }

  replaceItems(
    cell: NotebookCell,
    output: NotebookCellOutput,
    items: NotebookCellOutputItem[],
  ): void {
    this.#noteChanged(cell, output);
    this.edit(cell, (execution) => execution.replaceOutputItems(items, output), output);
  }

  clear(cell: NotebookCell): void {
    this.#changed.delete(cell);
    this.edit(cell, (execution) => execution.clearOutput(cell));
  }

  /** An edit that adds nothing still has the output drawn again. */
  redrawChanged(cells: NotebookCell[]): void {
    for (const cell of cells) {
      for (const output of this.#changed.get(cell) ?? [])
        this.edit(cell, (execution) => execution.appendOutputItems([], output));
    }
  }

  /** Resolves when the document has all edits so far. */
  async settled(): Promise<void> {
    this.flush();
    await Promise.all(this.#unconfirmed);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const [key, { cell }] of this.#waiting)
      if (cell.index < 0 || cell.notebook.isClosed) this.#waiting.delete(key);
    const edits = [...this.#waiting.values()];
    const cell = edits[0]?.cell;
    if (!cell) return;
    const execution = this.#running?.execution ?? this.#borrow(this.#lenderFor(cell));
    if (!execution) return;
    this.#waiting.clear();
    for (const { edit } of edits) {
      const done: Promise<void> = Promise.resolve(edit(execution))
        .catch(console.error)
        .finally(() => this.#unconfirmed.delete(done));
      this.#unconfirmed.add(done);
    }
    if (this.#running) return;
    const summary = this.#summaryOf(execution.cell);
    execution.end(summary.success, summary.timing?.endTime);
    this.counts.noteExecution(execution.cell);
  }

  /** Not while VS Code is still at the last edits: an animation would leave it ever further behind. */
  #flushSoon(): void {
    const flushIfFree = (): void => (this.#unconfirmed.size > 0 ? this.#flushSoon() : this.flush());
    this.#timer = setTimeout(flushIfFree, GATHER_MS);
  }

  #noteChanged(cell: NotebookCell, output: NotebookCellOutput): void {
    this.#changed.set(cell, (this.#changed.get(cell) ?? new Set<NotebookCellOutput>()).add(output));
  }

  /** VS Code ignores Run on a cell that has an execution, so the one that the user is at is spared. */
  #lenderFor(cell: NotebookCell): NotebookCell {
    if (!isSelected(cell)) return cell;
    const cells = cell.notebook.getCells();
    return cells.find((other) => this.#summaries.has(other) && !isSelected(other)) ?? cell;
  }

  #summaryOf(cell: NotebookCell): NotebookCellExecutionSummary {
    return this.#summaries.get(cell) ?? cell.executionSummary ?? {};
  }

  /** Fails while the cell waits its turn, and the edits then go with the next cell that starts. */
  #borrow(cell: NotebookCell): NotebookCellExecution | undefined {
    try {
      const execution = this.#controller.createNotebookCellExecution(cell);
      const { executionOrder, timing } = this.#summaryOf(cell);
      execution.executionOrder = executionOrder;
      execution.start(timing?.startTime);
      return execution;
    } catch {
      return undefined;
    }
  }
}
