import {
  type NotebookCell,
  type NotebookDocument,
  NotebookEdit,
  WorkspaceEdit,
  workspace,
} from "vscode";

/**
 * VS Code blanks the count that it saves for a cell when the cell is edited, and as any execution
 * of it begins. This puts back the count that it shows, as JupyterLab would save it.
 */
export class ExecutionCounts {
  /** Their counts may look right while the blanking is still on its way. */
  readonly #executed = new Set<NotebookCell>();

  noteExecution(cell: NotebookCell): void {
    this.#executed.add(cell);
  }

  async restore(notebook: NotebookDocument): Promise<void> {
    const edits = notebook.getCells().flatMap((cell) => {
      const count = cell.executionSummary?.executionOrder;
      if (!count || (cell.metadata.execution_count === count && !this.#executed.has(cell)))
        return [];
      return NotebookEdit.updateCellMetadata(cell.index, {
        ...cell.metadata,
        execution_count: count,
      });
    });
    this.#executed.clear();
    if (edits.length === 0) return;
    const edit = new WorkspaceEdit();
    edit.set(notebook.uri, edits);
    await workspace.applyEdit(edit);
  }
}
