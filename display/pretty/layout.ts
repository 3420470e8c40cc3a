interface Text {
  type: "text";
  text: string;
}

interface Break {
  type: "break";
  /** What stands here if the line goes on. A forced break has nothing. */
  text: string | undefined;
  indent: number;
}

interface Open {
  type: "open";
  /** The room that the group needs on one line, with what follows it up to the next break. */
  size: number;
}

type Token = Text | Break | Open | { type: "close" };

/**
 * Text with places where lines may break. A group stays on one line if it fits, and otherwise
 * breaks at all of its own places. One pass measures and one writes, so time is linear.
 */
export class Layout {
  #tokens: Token[] = [];
  #indent = 0;

  /** The text can still be changed through the result, until `toText`. */
  text(text: string): { text: string } {
    const token: Text = { type: "text", text };
    this.#tokens.push(token);
    return token;
  }

  lines(text: string): void {
    for (const [index, line] of text.split(/\r?\n/).entries()) {
      if (index > 0) this.break();
      this.text(line);
    }
  }

  /** A possible break if it has a text to stand in its place, else a forced one. */
  break(text?: string): void {
    this.#tokens.push({ type: "break", text, indent: this.#indent });
  }

  group(body: () => void): void {
    this.#tokens.push({ type: "open", size: 0 });
    try {
      body();
    } finally {
      this.#tokens.push({ type: "close" });
    }
  }

  indent(columns: number, body: () => void): void {
    this.#indent += columns;
    try {
      body();
    } finally {
      this.#indent -= columns;
    }
  }

  /** If `body` throws, takes back what it wrote and writes the error's marker. */
  attempt(body: () => void, markerOf: (error: unknown) => string): void {
    const { length } = this.#tokens;
    try {
      body();
    } catch (error) {
      this.#tokens.length = length;
      this.text(markerOf(error));
    }
  }

  toText(width: number, newline: string): string {
    this.#measure();
    const parts: string[] = [];
    const areFlat = [false];
    let column = 0;
    // Indentation waits for text, so that empty lines stay empty.
    let owed = 0;
    for (const token of this.#tokens) {
      if (token.type === "close") areFlat.pop();
      else if (token.type === "open") {
        areFlat.push(areFlat.at(-1) || (token.size < Infinity && column + token.size <= width));
      } else if (token.type === "break" && (token.text === undefined || !areFlat.at(-1))) {
        parts.push(newline);
        column = owed = token.indent;
      } else if (token.text) {
        parts.push(owed > 0 ? " ".repeat(owed) + token.text : token.text);
        column += token.text.length;
        owed = 0;
      }
    }
    return parts.join("");
  }

  #measure(): void {
    const open: { group: Open; start: number; forcedBefore: number }[] = [];
    let closed: typeof open = [];
    let position = 0;
    let forced = 0;
    const settle = (): void => {
      for (const { group, start } of closed) group.size = position - start;
      closed = [];
    };
    for (const token of this.#tokens) {
      if (token.type === "open") open.push({ group: token, start: position, forcedBefore: forced });
      else if (token.type === "close") {
        const last = open.pop() as (typeof open)[number];
        if (last.forcedBefore < forced) last.group.size = Infinity;
        else closed.push(last);
      } else {
        if (token.type === "break") settle();
        if (token.text === undefined) forced++;
        else position += token.text.length;
      }
    }
    settle();
  }
}
