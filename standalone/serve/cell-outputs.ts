/** The outputs of a session's cells as HTML, and the changes that a page has not seen yet. */
import type { Output, RichOutput } from "../../cells/host.js";
import {
  OutputGroup,
  type OutputItem,
  OutputList,
  type StoredOutput,
} from "../../notebook/outputs.js";
import { holdScripts } from "../../widget/output/hold-scripts.js";
import { OUTPUT } from "../../widget/protocol/markup.js";
import { FALLBACK_SCRIPT } from "../../widget/protocol/scripts.js";
import type { CellUpdate } from "../../widget/protocol/web.js";
import { overwritten } from "../page/ansi.js";
import { outputHtml } from "../page/output.js";
import { CONSOLE_CHARACTERS_PER_CELL, OUTPUT_CHARACTERS } from "./limits.js";

/** Console text is split into chunks of about this length, so a new line resends only the last. */
const CHUNK_LENGTH = 4000;
/** Added to the size of each output, so that many small outputs are bounded too. */
const OVERHEAD = 200;
const DROPPED = "<p><i>Earlier output of this cell was dropped, as there was too much.</i></p>";
const TOO_LARGE = "<p><i>An output is not shown, as it would make the page too large.</i></p>";
const ROOT_ID = new RegExp(`^<div [^>]*${OUTPUT}="([^"]*)"`);

interface View {
  /** The revision at which pages last had to replace this output. */
  id: number;
  rootId: string | undefined;
}

interface Cell {
  readonly outputs: OutputList<View>;
  revision: number;
  /** The id of the note that output was dropped. */
  noteId?: number;
}

function htmlOutput(html: string, displayId?: string): RichOutput {
  return { type: "display_data", data: { "text/html": html }, metadata: {}, displayId };
}

/** A stream's text, or the HTML of any other output. */
function contentOf(output: StoredOutput): string {
  return output.type === "stream" ? output.text : String(Object(output).data["text/html"]);
}

/** Console text is rendered only when it is sent, since it may change many times before that. */
function render(output: Output): Output {
  if (output.type === "stream" || output.type === "clear_output") return output;
  // Scripts wait for the runtime, so that they find it and its htmx, as they do in Jupyter.
  const html = holdScripts(outputHtml(output)).replaceAll(FALLBACK_SCRIPT, "");
  const shown = htmlOutput(html.length > OUTPUT_CHARACTERS / 2 ? TOO_LARGE : html);
  return "data" in output ? { ...shown, type: output.type, displayId: output.displayId } : shown;
}

export class CellOutputs {
  revision = 0;
  readonly #cells = new Map<number, Cell>();
  readonly #group = new OutputGroup<View>();
  readonly #changed: () => void;
  #running: number | undefined;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  setRunning(index: number, isRunning: boolean): void {
    this.#running = isRunning ? index : undefined;
    this.#touch(index);
  }

  add(index: number, output: Output): void {
    if (output.type === "update_display_data") this.update(output);
    else this.#edit(index, (outputs) => outputs.apply(render(output)));
  }

  update(output: RichOutput): void {
    this.#group.update(render(output));
  }

  /** Shows the server's own HTML, such as a prompt, until `remove` is called. */
  show(index: number, html: string): { id: number; remove(): void } {
    const item = this.#edit(index, (outputs) => outputs.push(htmlOutput(html)));
    return { id: (item.view as View).id, remove: () => this.#touch(index).outputs.delete(item) };
  }

  /** One cell, for a page that has seen everything up to revision `seen`. */
  cell(index: number, seen = 0): CellUpdate {
    const { outputs: items = [], noteId } = this.#cells.get(index) ?? {};
    const shown = [...items].filter(({ output }) => contentOf(output) !== "");
    const all = shown.map(({ output, view }) => ({ id: (view as View).id, output }));
    if (noteId) all.unshift({ id: noteId, output: htmlOutput(DROPPED) });
    const outputs = all.map(({ id, output }) =>
      id <= seen
        ? { id }
        : { id, html: output.type === "stream" ? outputHtml(output) : contentOf(output) },
    );
    return { index, isRunning: this.#running === index, outputs };
  }

  revisionOf(index: number): number {
    return this.#cells.get(index)?.revision ?? 0;
  }

  changesSince(seen: number): CellUpdate[] {
    const indexes = [...this.#cells.keys()].filter((index) => this.revisionOf(index) > seen);
    return indexes.map((index) => this.cell(index, seen));
  }

  /** Changes a cell's outputs, and then enforces the limits. */
  #edit<T>(index: number, change: (outputs: OutputList<View>) => T): T {
    const cell = this.#touch(index);
    const result = change(cell.outputs);
    cell.outputs.trimStreams(CONSOLE_CHARACTERS_PER_CELL + OVERHEAD);
    if (this.#group.size > OUTPUT_CHARACTERS) {
      // Each drop scans the list, so a long list makes room for many more outputs at once.
      const target = OUTPUT_CHARACTERS - (cell.outputs.length * OVERHEAD) / 10;
      cell.outputs.dropWhile(() => this.#group.size > target);
    }
    if (cell.outputs.isTruncated) cell.noteId ??= this.#touch(index).revision;
    else cell.noteId = undefined;
    return result;
  }

  #touch(index: number): Cell {
    const cell = this.#cells.get(index) ?? { outputs: this.#createList(index), revision: 0 };
    this.#cells.set(index, cell);
    cell.revision = ++this.revision;
    this.#changed();
    return cell;
  }

  #createList(index: number): OutputList<View> {
    return new OutputList({
      group: this.#group,
      sizeOf: (output) => OVERHEAD + contentOf(output).length,
      canExtend: (text) => text.length < CHUNK_LENGTH || !text.endsWith("\n"),
      store: (output) =>
        output.type === "stream" ? { ...output, text: overwritten(output.text) } : output,
      onChange: (item) => this.#revise(index, item),
    });
  }

  #revise(index: number, item: OutputItem<View>): void {
    const rootId = "data" in item.output ? ROOT_ID.exec(contentOf(item.output))?.[1] : undefined;
    // Pages keep a root whose components have only rendered again: a visitor may be typing in it.
    if (!rootId || rootId !== item.view?.rootId)
      item.view = { id: this.#touch(index).revision, rootId };
  }
}
