// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are what this file reads
import type { Output } from "../host.js";
import { Screen } from "./screen.js";

export type StreamName = "stdout" | "stderr";

/** A control sequence, a command such as a title or a link, or an escape of one letter. */
const SEQUENCE = /\x1b(?:\[([0-?]*)[ -/]*([@-~])|\][^\x07\x1b]*(?:\x07|\x1b\\)|[78c])/g;
const NOT_A_COLOUR = /\x1b(?!\[[\d;:]*m)/;
/** The start of a character or of a sequence, whose rest may come with the next write. */
const UNFINISHED = /(?:[\ud800-\udbff]|\x1b(?:\[[\d;?]*)?)$/;
const LONGEST_UNFINISHED = 32;
/** A program writes these before and after each frame of an animation. */
const [BEGIN_FRAME, END_FRAME] = ["\x1b[?2026h", "\x1b[?2026l"];
/** A program hides the cursor or stops wrapping lines while it redraws, and then undoes that. */
const DRAWING_MODES = ["?25", "?7"];
/** How much of a line, and how many lines, can still be redrawn. */
const MAX_LINE_LENGTH = 10_000;
const MAX_ROWS = 200;

/**
 * Translates what a program writes to a terminal. Front ends know colours, "\r" and "\b", and
 * those pass as they are. A line edited in any other way is written anew after a "\r", and several
 * lines that are redrawn together become a display that is updated.
 */
export class Terminal {
  readonly #name: StreamName;
  readonly #publish: (output: Output) => void;
  #unfinished = "";
  /** What was sent since the last line break. */
  #line = "";
  /** Set only while text cannot simply be appended. */
  #screen: Screen | undefined;
  #display: { id: string; text?: string } | undefined;
  #isInFrame = false;
  #isDrawing = false;

  constructor(name: StreamName, publish: (output: Output) => void) {
    this.#name = name;
    this.#publish = publish;
  }

  /** Whether there is buffered text for `flush` to show. */
  get isHolding(): boolean {
    return this.#unfinished !== "" || this.#isInFrame;
  }

  write(more: string): void {
    const text = this.#unfinished + more;
    this.#unfinished = UNFINISHED.exec(text.slice(-LONGEST_UNFINISHED))?.[0] ?? "";
    this.#interpret(text.slice(0, text.length - this.#unfinished.length));
  }

  flush(): void {
    const text = this.#unfinished;
    this.#unfinished = "";
    this.#isInFrame = false;
    this.#interpret(text);
    this.#draw();
  }

  #interpret(text: string): void {
    if (!text) return;
    const isPlain = !NOT_A_COLOUR.test(text);
    // A whole line of plain text below a drawing means that the drawing is done.
    const isBelow = isPlain && this.#screen?.isOnNewLine && /.\r?\n$/.test(text.slice(-3));
    if (this.#display && isBelow && !this.#isDrawing) this.#leaveScreen();
    if (isPlain && !this.#screen && !this.#isDrawing) this.#send(text);
    else this.#replay(text);
    if (!this.#isInFrame) this.#draw();
  }

  #replay(text: string): void {
    let start = 0;
    for (const { 0: code, 1: parameters = "", 2: command, index } of text.matchAll(SEQUENCE)) {
      this.#print(text.slice(start, index));
      start = index + code.length;
      if (command === "m" && !this.#screen) this.#send(code);
      else if (command === "m") this.#screen?.colour(code);
      else if (code === BEGIN_FRAME || code === END_FRAME) this.#isInFrame = code === BEGIN_FRAME;
      else if (DRAWING_MODES.includes(parameters)) this.#isDrawing = command === "l";
      else if (code === "\x1bc" || code === "\x1b[2J") this.#clear();
      else if (command && "ABCDEFGHJK".includes(command)) this.#edit(command, parameters);
    }
    this.#print(text.slice(start));
  }

  #print(text: string): void {
    // Once sent as text, the first frame could not be replaced.
    if (this.#isDrawing && text.includes("\n")) this.#openDisplay();
    let rest = text;
    while (rest && this.#screen) {
      const end = rest.indexOf("\n");
      const isLeaving = !this.#display || this.#screen.height > MAX_ROWS;
      this.#screen.print(end < 0 ? rest : rest.slice(0, isLeaving ? end : end + 1));
      if (end < 0) return;
      rest = rest.slice(isLeaving && !this.#display ? end : end + 1);
      if (isLeaving) this.#leaveScreen();
    }
    this.#send(rest);
  }

  #edit(command: string, parameters: string): void {
    const screen = this.#openScreen();
    const [first = 0, second = 0] = parameters.split(";").map((text) => Number(text) || 0);
    const count = first || 1;
    if (command === "A" || command === "F") screen.moveUp(count);
    else if (command === "B" || command === "E") screen.moveDown(count);
    else if (command === "C" || command === "D") screen.moveBy(command === "C" ? count : -count);
    else if (command === "G" || command === "H")
      screen.moveTo((command === "G" ? first : second) - 1);
    else if (command === "K") screen.eraseLine(first);
    else if (first === 0) screen.eraseBelow();
    if (command === "E" || command === "F") screen.moveTo(0);
    if ("ABEF".includes(command)) this.#openDisplay();
  }

  #openDisplay(): void {
    if (this.#display) return;
    this.#openScreen();
    this.#rewriteLine("");
    this.#display = { id: crypto.randomUUID() };
  }

  #openScreen(): Screen {
    if (this.#screen) return this.#screen;
    const screen = new Screen();
    for (const [index, part] of this.#line.split(/(\x1b\[[\d;:]*m)/).entries()) {
      if (index % 2 === 0) screen.print(part);
      else screen.colour(part);
    }
    this.#screen = screen;
    return screen;
  }

  #leaveScreen(): void {
    this.#draw();
    this.#screen = undefined;
    this.#display = undefined;
  }

  #clear(): void {
    this.#screen = undefined;
    this.#display = undefined;
    this.#line = "";
    this.#publish({ type: "clear_output", wait: true });
  }

  #draw(): void {
    const [screen, display] = [this.#screen, this.#display];
    if (!screen) return;
    if (!display) {
      this.#rewriteLine(String(screen));
      if (screen.isAtEnd) this.#screen = undefined;
      return;
    }
    const text = String(screen).trimEnd();
    if (text === (display.text ?? "")) return;
    const type = display.text === undefined ? "display_data" : "update_display_data";
    display.text = text;
    this.#publish({ type, data: { "text/plain": text }, metadata: {}, displayId: display.id });
  }

  #rewriteLine(text: string): void {
    const old = this.#line;
    if (text.startsWith(old)) {
      this.#send(text.slice(old.length));
      return;
    }
    // JupyterLab overwrites code unit by code unit, colour codes included, and keeps the rest.
    const width = old.split("\r").reduce((most, part) => Math.max(most, part.length), 0);
    this.#send(`${text.length < width ? `\r${" ".repeat(width)}` : ""}\r${text}`);
    this.#line = text;
  }

  #send(text: string): void {
    if (!text) return;
    const start = text.lastIndexOf("\n") + 1;
    const line = start > 0 ? text.slice(start) : this.#line + text;
    // A slice would keep all of a long text in memory.
    const isLong = Math.max(text.length, line.length) > 2 * MAX_LINE_LENGTH;
    this.#line = isLong ? structuredClone(line.slice(-MAX_LINE_LENGTH)) : line;
    this.#publish({ type: "stream", name: this.#name, text });
  }
}
