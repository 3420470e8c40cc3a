/** What a session's cells show, as HTML, and what a page that is behind lacks of it. */
import type { Output, RichOutput } from "../../cells/host.js";
import { holdScripts } from "../../widget/output/hold-scripts.js";
import { OUTPUT } from "../../widget/protocol/markup.js";
import { FALLBACK_SCRIPT } from "../../widget/protocol/scripts.js";
import type { CellUpdate } from "../../widget/protocol/web.js";
import { overwritten } from "../page/ansi.js";
import { outputHtml, type ShownOutput } from "../page/output.js";
import { CONSOLE_CHARACTERS_PER_CELL, OUTPUT_CHARACTERS } from "./limits.js";

/** Console text is kept in pieces of about this length, so a new line does not resend all before it. */
const PIECE_LENGTH = 4000;
/** What an output counts for besides its text. */
const OVERHEAD = 200;
const DROPPED = "<p><i>Earlier output of this cell was dropped, as there was too much.</i></p>";
const TOO_LARGE = "<p><i>An output is not shown, as it would make the page too large.</i></p>";
const ROOT_ID = new RegExp(`^<div [^>]*${OUTPUT}="([^"]*)"`);

interface Item {
  /** The revision at which it was last drawn anew. */
  id: number;
  /** Console text is drawn when it is sent, since it may change many times before that. */
  content: string | (Output & { type: "stream" });
  displayId?: string;
}

interface Cell {
  items: Item[];
  revision: number;
  size: number;
  consoleSize: number;
  clearsAtNext?: boolean;
  /** The id of the note that output was dropped. */
  dropped?: number;
}

function sizeOf({ content }: Item): number {
  return OVERHEAD + (typeof content === "string" ? content : content.text).length;
}

/** Scripts wait for the runtime, so that they find it and its htmx, as they do in Jupyter. */
function draw(output: ShownOutput): string {
  const html = holdScripts(outputHtml(output)).replaceAll(FALLBACK_SCRIPT, "");
  return html.length > OUTPUT_CHARACTERS / 2 ? TOO_LARGE : html;
}

export class CellOutputs {
  revision = 0;
  #cells = new Map<number, Cell>();
  #running: number | undefined;
  #changed: () => void;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  setRunning(index: number, isRunning: boolean): void {
    this.#running = isRunning ? index : undefined;
    this.#touch(index);
  }

  add(index: number, output: Output): void {
    if (output.type === "update_display_data") {
      this.update(output);
      return;
    }
    const cell = this.#touch(index);
    if (output.type === "clear_output" ? !output.wait : cell.clearsAtNext)
      Object.assign(cell, { items: [], size: 0, consoleSize: 0, dropped: undefined });
    cell.clearsAtNext = output.type === "clear_output" && output.wait;
    if (output.type === "stream") this.#write(cell, output);
    else if (output.type !== "clear_output") {
      const displayId = "displayId" in output ? output.displayId : undefined;
      // As in Jupyter, a display under a known id also updates those before it.
      if (displayId) this.update(output as RichOutput);
      this.#push(cell, { id: this.revision, content: draw(output), displayId });
    }
  }

  /** Shows HTML of the server's own, until the function that it returns is called. */
  show(index: number, html: string): { id: number; remove(): void } {
    const cell = this.#touch(index);
    const item = { id: this.revision, content: html };
    this.#push(cell, item);
    const remove = (): void => {
      const at = this.#touch(index).items.indexOf(item);
      if (at >= 0) this.#take(cell, at);
    };
    return { id: item.id, remove };
  }

  /** A cell for a page that has all up to revision `seen`. */
  cell(index: number, seen = 0): CellUpdate {
    const { items = [], dropped } = this.#cells.get(index) ?? {};
    const shown = items.filter(({ content }) => content !== "");
    const all = dropped ? [{ id: dropped, content: DROPPED }, ...shown] : shown;
    const outputs = all.map(({ id, content }) =>
      id <= seen
        ? { id }
        : { id, html: typeof content === "string" ? content : outputHtml(content) },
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

  #touch(index: number): Cell {
    const cell = this.#cells.get(index) ?? { items: [], revision: 0, size: 0, consoleSize: 0 };
    this.#cells.set(index, cell);
    cell.revision = ++this.revision;
    this.#changed();
    return cell;
  }

  update(output: RichOutput): void {
    const html = draw(output);
    const rootId = ROOT_ID.exec(html)?.[1];
    for (const [index, cell] of this.#cells) {
      for (const item of cell.items) {
        if (!item.displayId || item.displayId !== output.displayId) continue;
        // The same root with newer components is not redrawn: the visitor may be typing in it.
        if (!rootId || rootId !== ROOT_ID.exec(String(item.content))?.[1])
          item.id = this.#touch(index).revision;
        this.#replace(cell, item, html);
      }
    }
  }

  #replace(cell: Cell, item: Item, html: string): void {
    cell.size -= sizeOf(item);
    item.content = html;
    cell.size += sizeOf(item);
  }

  #write(cell: Cell, { name, text: written }: Output & { type: "stream" }): void {
    const last = cell.items.at(-1)?.content;
    const goesOn =
      typeof last === "object" &&
      last.name === name &&
      (last.text.length < PIECE_LENGTH || !last.text.endsWith("\n"));
    if (goesOn) this.#take(cell, cell.items.length - 1);
    let text = overwritten((goesOn ? last.text : "") + written);
    if (text.length > CONSOLE_CHARACTERS_PER_CELL) {
      text = text.slice(-CONSOLE_CHARACTERS_PER_CELL / 2);
      while (cell.consoleSize > 0) this.#dropOldest(cell, true);
      cell.dropped ??= ++this.revision;
    }
    this.#push(cell, { id: ++this.revision, content: { type: "stream", name, text } });
  }

  #push(cell: Cell, item: Item): void {
    cell.items.push(item);
    cell.size += sizeOf(item);
    if (typeof item.content !== "string") cell.consoleSize += sizeOf(item);
    while (cell.consoleSize > CONSOLE_CHARACTERS_PER_CELL + OVERHEAD) this.#dropOldest(cell, true);
    const others = [...this.#cells.values()].reduce((sum, { size }) => sum + size, -cell.size);
    while (cell.size > 0 && others + cell.size > OUTPUT_CHARACTERS) this.#dropOldest(cell, false);
    cell.revision = this.revision;
  }

  #dropOldest(cell: Cell, onlyConsole: boolean): void {
    this.#take(
      cell,
      cell.items.findIndex(({ content }) => !onlyConsole || typeof content !== "string"),
    );
    cell.dropped ??= ++this.revision;
  }

  #take(cell: Cell, at: number): void {
    const [item] = cell.items.splice(at, 1) as [Item];
    cell.size -= sizeOf(item);
    if (typeof item.content !== "string") cell.consoleSize -= sizeOf(item);
  }
}
