type TokenType = "open" | "close" | "break" | "forced break" | "label";

/** After one large value, V8 would put literals among its old objects, and slow every later print. */
class Token {
  declare readonly type: TokenType;
  /** The text since the token before. */
  declare readonly before: string;
  /** A label, or what stands for a break if the line goes on. */
  declare text: string;
  /** A break's indent. For a group, the room that it needs on one line, up to the next break. */
  declare columns: number;

  constructor(type: TokenType, before: string, text: string, columns: number) {
    this.type = type;
    this.before = before;
    this.text = text;
    this.columns = columns;
  }
}

interface Mark {
  tokens: number;
  pending: string;
  indent: number;
}

/**
 * Text with places where lines may break. A group stays on one line if it fits, and otherwise
 * breaks at all of its own places. One pass measures and one writes, so time is linear.
 */
export class Layout {
  #tokens: Token[] = [];
  #pending = "";
  #indent = 0;

  text(text: string): void {
    this.#pending += text;
  }

  /** A place whose text can be set through the result, until `toText`. */
  label(): { text: string } {
    return this.#add("label", "");
  }

  lines(text: string): void {
    for (const [index, line] of text.split(/\r?\n/).entries()) {
      if (index > 0) this.break();
      this.text(line);
    }
  }

  /** A possible break if it has a text to stand in its place, else a forced one. */
  break(text?: string): void {
    this.#add(text === undefined ? "forced break" : "break", text ?? "");
  }

  /** Starts a group. `close` must follow, unless what was written since is taken back. */
  open(): void {
    this.#add("open", "");
  }

  close(): void {
    this.#add("close", "");
  }

  /** Moves the margin of the lines that start from now on. */
  indent(columns: number): void {
    this.#indent += columns;
  }

  mark(): Mark {
    return { tokens: this.#tokens.length, pending: this.#pending, indent: this.#indent };
  }

  /** Takes back all that was written since `mark`. */
  revert({ tokens, pending, indent }: Mark): void {
    this.#tokens.length = tokens;
    this.#pending = pending;
    this.#indent = indent;
  }

  toText(width: number, newline: string): string {
    this.#add("label", "");
    this.#measure();
    /** The end of a line, and the indentation of the next. */
    const margins: string[] = [];
    let written = "";
    /** How many of the open groups are on one line. */
    let flat = 0;
    let column = 0;
    // Indentation waits for text, so that empty lines stay empty.
    let owed: number | undefined;
    for (const { type, before, text, columns } of this.#tokens) {
      const endsLine = type === "forced break" || (type === "break" && flat === 0);
      const after = endsLine ? "" : text;
      if (before || after) {
        if (owed !== undefined) {
          margins[owed] ??= newline + " ".repeat(owed);
          written += margins[owed];
        }
        written += before;
        written += after;
        column += before.length + after.length;
        owed = undefined;
      }
      if (endsLine) {
        if (owed !== undefined) written += newline;
        column = owed = columns;
      } else if (type === "open") {
        if (flat > 0 || (columns < Infinity && column + columns <= width)) flat++;
      } else if (type === "close" && flat > 0) flat--;
    }
    return owed === undefined ? written : written + newline;
  }

  #add(type: TokenType, text: string): Token {
    const token = new Token(type, this.#pending, text, this.#indent);
    this.#tokens.push(token);
    this.#pending = "";
    return token;
  }

  /** Until a group is measured, its `columns` is the position where it starts. */
  #measure(): void {
    const open: Token[] = [];
    const closed: Token[] = [];
    let position = 0;
    /** How many of the open groups, from the outermost, hold a forced break. */
    let forced = 0;
    const settle = (): void => {
      for (let group = closed.pop(); group; group = closed.pop())
        group.columns = position - group.columns;
    };
    for (const token of this.#tokens) {
      position += token.before.length;
      if (token.type === "open") {
        token.columns = position;
        open.push(token);
      } else if (token.type === "close") {
        const group = open.pop() as Token;
        if (open.length < forced) group.columns = Infinity;
        else closed.push(group);
        forced = Math.min(forced, open.length);
      } else if (token.type !== "label") settle();
      if (token.type === "forced break") forced = open.length;
      position += token.text.length;
    }
    settle();
  }
}
