import { isDeepStrictEqual } from "node:util";
import { type NotebookCell, NotebookCellOutput } from "vscode";
import type { Json } from "../kernel/wire/messages.js";
import type { OutputEditor } from "./output-editor.js";
import { itemsOf, streamItem } from "./outputs.js";

/** The outputs of a cell's latest run, which may go on changing long after it. */
export class OutputArea {
  readonly cell: NotebookCell;
  readonly #editor: OutputEditor;
  #outputs: NotebookCellOutput[] = [];
  /** Places in `#outputs`. */
  #displays = new Map<string, number[]>();
  #cleared: NotebookCellOutput[] = [];
  #clearsNext = false;

  constructor(cell: NotebookCell, editor: OutputEditor) {
    this.cell = cell;
    this.#editor = editor;
    this.clear(false);
  }

  clear(wait: boolean): void {
    this.#clearsNext = wait;
    if (wait) return;
    this.#empty();
    this.#forget();
  }

  add(output: NotebookCellOutput, displayId?: string): void {
    if (this.#clearsNext) this.clear(false);
    const place = this.#outputs.push(output) - 1;
    if (displayId !== undefined)
      this.#displays.set(displayId, [...(this.#displays.get(displayId) ?? []), place]);
    this.#append(output);
  }

  write(stream: Json): void {
    // The user has cleared the cell.
    if (this.#editor.isSettled && this.cell.outputs.length === 0) this.#forget();
    const item = streamItem(stream);
    const last = this.#outputs.at(-1);
    if (this.#clearsNext || !last || last.items[0]?.mime !== item.mime)
      this.add(new NotebookCellOutput([item], { outputType: "stream", isCellwire: true }));
    else this.#editor.appendItem(this.cell, last, item);
  }

  update(displayId: string, { data, metadata = {} }: Json): void {
    for (const place of this.#displays.get(displayId) ?? []) {
      const output = this.#outputs[place] as NotebookCellOutput;
      this.#editor.replaceItems(this.cell, output, itemsOf(data));
      if (!isDeepStrictEqual(output.metadata?.metadata, metadata))
        void this.#replaceMetadata(output, place, metadata);
    }
  }

  /** VS Code cannot change an output's metadata, so all the cell's outputs are put in anew. */
  async #replaceMetadata(
    output: NotebookCellOutput,
    place: number,
    metadata: unknown,
  ): Promise<void> {
    output.metadata = { ...output.metadata, metadata };
    while (!this.#editor.isSettled && !this.cell.notebook.isClosed) {
      await this.#editor.settled();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    const { outputs } = this.cell;
    if (this.#outputs[place] !== output || outputs.length !== this.#outputs.length) return;
    const renewed = outputs.map(
      ({ items }, index) => new NotebookCellOutput(items, this.#outputs[index]?.metadata),
    );
    this.#empty();
    this.#outputs = renewed;
    for (const one of renewed) this.#append(one);
  }

  #empty(): void {
    this.#cleared = [...this.#outputs.slice(0, 1), ...this.cell.outputs.slice(0, 1)];
    this.#editor.clear(this.cell);
  }

  /**
   * VS Code merges a clear with the appends right after it. Given several, it keeps old outputs
   * that look the same, which later changes would miss. An idle edit after the first prevents that.
   */
  #append(output: NotebookCellOutput): void {
    this.#editor.edit(this.cell, (execution) => execution.appendOutput(output, this.cell));
    for (const gone of this.#cleared.splice(0))
      this.#editor.edit(this.cell, (execution) => execution.appendOutputItems([], gone));
  }

  #forget(): void {
    this.#outputs = [];
    this.#displays.clear();
  }
}
