import { isDeepStrictEqual } from "node:util";
import { type NotebookCell, NotebookCellOutput } from "vscode";
import type { Output } from "../cells/host.js";
import {
  type OutputGroup,
  type OutputItem,
  OutputList,
  type StoredOutput,
} from "../notebook/outputs.js";
import type { OutputEditor } from "./output-editor.js";
import { type CellFinder, cellOutput, itemsOf, streamItem } from "./outputs.js";

type Item = OutputItem<NotebookCellOutput>;

interface Dependencies {
  editor: OutputEditor;
  group: OutputGroup<NotebookCellOutput>;
  cellOf: CellFinder;
}

/** VS Code holds the content, so the list does not need a second copy. */
function withoutContent(output: StoredOutput): StoredOutput {
  if (output.type === "stream") return { ...output, text: "" };
  return "data" in output ? { ...output, data: {} } : output;
}

/** The outputs of a cell's latest run, which may keep changing long after it has finished. */
export class OutputArea {
  readonly cell: NotebookCell;
  readonly #editor: OutputEditor;
  readonly #outputs: OutputList<NotebookCellOutput>;
  #cleared: NotebookCellOutput[] = [];

  constructor(cell: NotebookCell, { editor, group, cellOf }: Dependencies) {
    this.cell = cell;
    this.#editor = editor;
    this.#outputs = new OutputList({
      group,
      store: withoutContent,
      onClear: () => this.#clearCell(),
      onChange: (item, message) => {
        if (item.view) this.#change(item, item.view, message);
        else this.#append(item, cellOutput(message, cellOf));
      },
    });
    this.#outputs.clear();
  }

  apply(message: Output): void {
    const isClearedByUser = this.#editor.isSettled && this.cell.outputs.length === 0;
    if (message.type === "stream" && isClearedByUser) this.forget();
    this.#outputs.apply(message);
  }

  /** Stops following the outputs so far, and leaves the cell as it is. */
  forget(): void {
    for (const item of this.#outputs) this.#outputs.delete(item);
  }

  #change(item: Item, output: NotebookCellOutput, message: StoredOutput): void {
    if (message.type === "stream") this.#editor.appendItem(this.cell, output, streamItem(message));
    if (!("data" in message)) return;
    const { data, metadata = {} } = message;
    this.#editor.replaceItems(this.cell, output, itemsOf(data));
    if (isDeepStrictEqual(output.metadata?.metadata, metadata)) return;
    output.metadata = { ...output.metadata, metadata };
    void this.#appendAllAgain(item, output);
  }

  /** VS Code cannot change an output's metadata, so all of the cell's outputs are replaced. */
  async #appendAllAgain(changed: Item, output: NotebookCellOutput): Promise<void> {
    while (!this.#editor.isSettled && !this.cell.notebook.isClosed) {
      await this.#editor.settled();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    const [items, { outputs }] = [[...this.#outputs], this.cell];
    if (changed.view !== output || !items.includes(changed) || outputs.length !== items.length)
      return;
    this.#clearCell();
    for (const [index, item] of items.entries())
      this.#append(item, new NotebookCellOutput(outputs[index]?.items ?? [], item.view?.metadata));
  }

  #clearCell(): void {
    const [first] = this.#outputs;
    this.#cleared = [first?.view, this.cell.outputs[0]].filter((output) => output !== undefined);
    this.#editor.clear(this.cell);
  }

  /**
   * VS Code merges a clear with the appends that follow it. If there are several, it keeps old
   * outputs that look the same, and later changes miss them. An empty edit in between prevents that.
   */
  #append(item: Item, output: NotebookCellOutput): void {
    item.view = output;
    this.#editor.edit(this.cell, (execution) => execution.appendOutput(output, this.cell));
    for (const gone of this.#cleared.splice(0))
      this.#editor.edit(this.cell, (execution) => execution.appendOutputItems([], gone));
  }
}
