/** The farthest that a control sequence can move the cursor, so that none can fill the memory. */
const MAX_MOVE = 1000;

/** The rows that a program is redrawing, and its cursor in them. */
export class Screen {
  /** Each place holds one character, after the colour codes that came before it. */
  readonly #rows: string[][] = [[]];
  #row = 0;
  #column = 0;
  #colours = "";

  get height(): number {
    return this.#rows.length;
  }

  /** Whether plain text would simply be added to the end. */
  get isAtEnd(): boolean {
    return this.#row === this.#rows.length - 1 && this.#column === this.#line.length;
  }

  get isOnNewLine(): boolean {
    return this.isAtEnd && this.#column === 0;
  }

  get #room(): number {
    return Math.max(0, MAX_MOVE - this.height);
  }

  get #line(): string[] {
    return this.#rows[this.#row] as string[];
  }

  toString(): string {
    const lines = this.#rows.map((row) => row.join(""));
    lines[this.#row] += this.#colours;
    return lines.join("\n");
  }

  colour(code: string): void {
    this.#colours += code;
  }

  print(text: string): void {
    for (const character of text) {
      if (character === "\r") this.#column = 0;
      else if (character === "\b") this.moveBy(-1);
      else if (character === "\n") this.#newLine();
      else this.#put(character);
    }
  }

  moveTo(column: number): void {
    this.#column = Math.max(0, Math.min(column, this.#line.length + MAX_MOVE));
  }

  moveBy(columns: number): void {
    this.moveTo(this.#column + columns);
  }

  /** What lies above the first row has been sent and cannot change, so blank rows stand for it. */
  moveUp(rows: number): void {
    for (this.#row -= Math.min(rows, this.#row + this.#room); this.#row < 0; this.#row++)
      this.#rows.unshift([]);
    while (this.#rows.length > this.#row + 1 && this.#rows.at(-1)?.length === 0) this.#rows.pop();
  }

  moveDown(rows: number): void {
    this.#row = Math.min(this.#row + rows, this.height - 1 + Math.max(1, this.#room));
    while (this.#rows.length <= this.#row) this.#rows.push([]);
  }

  /** `part` is 0 for the rest of the line, 1 for its start and 2 for all of it. */
  eraseLine(part: number): void {
    if (part === 1) this.#line.fill(" ", 0, this.#column + 1);
    else this.#line.splice(part === 0 ? this.#column : 0);
  }

  eraseBelow(): void {
    this.eraseLine(0);
    this.#rows.length = this.#row + 1;
  }

  #put(character: string): void {
    const line = this.#line;
    while (line.length < this.#column) line.push(" ");
    line[this.#column++] = this.#colours + character;
    this.#colours = "";
  }

  #newLine(): void {
    const line = this.#line;
    if (line.length > 0) {
      line[line.length - 1] += this.#colours;
      this.#colours = "";
    }
    this.moveDown(1);
    this.#column = 0;
  }
}
