import { type CellJson, isRunnable, sourceOf } from "../../notebook/code-cells.js";
import { printable } from "../../notebook/scraps/summary.js";

const TICK_MS = 1000;

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}

/** On standard error: one line that is rewritten, or in a log a line for each cell. */
export class Progress {
  readonly #cells: CellJson[];
  readonly #total: number;
  #count = 0;
  #ticker: NodeJS.Timeout | undefined;

  constructor(cells: CellJson[]) {
    this.#cells = cells;
    this.#total = cells.filter(isRunnable).length;
  }

  show(index: number): void {
    const cell = this.#cells[index];
    if (!cell || !isRunnable(cell)) return;
    const { stderr } = process;
    const place = `[${++this.#count}/${this.#total}]`;
    const firstLine = printable(sourceOf(cell).trim().split(/\r?\n/, 1)[0] ?? "");
    if (!stderr.isTTY) {
      console.error(`${place} ${firstLine.slice(0, 80)}`);
      return;
    }
    const start = Date.now();
    // A line that wrapped could not be erased, so wrapping is off while it is written.
    const draw = (): boolean =>
      stderr.write(`\r\x1b[K\x1b[?7l${place} ${seconds(Date.now() - start)}  ${firstLine}\x1b[?7h`);
    this.clear();
    draw();
    this.#ticker = setInterval(draw, TICK_MS).unref();
  }

  clear(): void {
    if (this.#ticker) process.stderr.write("\r\x1b[K");
    clearInterval(this.#ticker);
    this.#ticker = undefined;
  }
}
