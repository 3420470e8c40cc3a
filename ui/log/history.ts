import { type Signal, signal } from "../../widget/component/signals.js";
import { asLine, type LogEntry, type LogLine } from "./lines.js";
import { Block } from "./panel.js";

const BLOCK_LINES = 50;

/** The latest messages. Only those that come to be drawn are ever formatted. */
export class History {
  /** The lines as they were last drawn. */
  readonly blocks: Signal<Block[]> = signal([]);
  #maxLines: number;
  #htmlOf: (entry: LogEntry) => string;
  #entries: { entry: LogEntry; html?: string }[] = [];
  #dropped = 0;
  #byNumber = new Map<number, Block>();

  constructor(maxLines: number, htmlOf: (entry: LogEntry) => string) {
    this.#maxLines = maxLines;
    this.#htmlOf = htmlOf;
  }

  get lines(): LogLine[] {
    return this.#entries.slice(-this.#maxLines).map(({ entry }) => asLine(entry));
  }

  add(entry: LogEntry): void {
    if (this.#entries.push({ entry }) >= 2 * this.#maxLines) this.#trim();
  }

  clear(): void {
    this.#entries = [];
    this.draw();
  }

  /** Returns the blocks whose lines changed, or nothing if blocks came or went. */
  draw(): Block[] | undefined {
    this.#trim();
    // Markup has no bound on its size, so once it is drawn only its words are kept.
    this.#entries = this.#entries.map((kept) =>
      kept.html === undefined
        ? { html: this.#htmlOf(kept.entry), entry: asLine(kept.entry) }
        : kept,
    );
    const lines = this.#entries.map(({ html }) => html);
    const blocks = new Map<number, Block>();
    const changed: Block[] = [];
    for (let start = 0, end = 0; start < lines.length; start = end) {
      const number = Math.floor((this.#dropped + start) / BLOCK_LINES);
      const block = this.#byNumber.get(number) ?? new Block();
      end = (number + 1) * BLOCK_LINES - this.#dropped;
      const text = lines.slice(start, end).join("");
      if (text !== block.lines.peek()) changed.push(block);
      block.lines.value = text;
      blocks.set(number, block);
    }
    const areSame = String([...blocks.keys()]) === String([...this.#byNumber.keys()]);
    this.#byNumber = blocks;
    if (areSame) return changed;
    this.blocks.value = [...blocks.values()];
    return undefined;
  }

  #trim(): void {
    const extra = Math.max(this.#entries.length - this.#maxLines, 0);
    this.#dropped += this.#entries.splice(0, extra).length;
  }
}
