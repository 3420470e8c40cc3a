import { checkCount, type Limits } from "../values/limits.js";
import type { Layout } from "./layout.js";

export interface GroupOptions {
  /** Text before the group, such as "Point(". */
  open?: string;
  /** Text after the group. */
  close?: string;
  /** Columns added to the lines that start inside the group. By default, the length of `open`. */
  indent?: number;
}

/**
 * What a class's `[pretty.custom]` method, or a registered printer, writes to.
 *
 * @example
 * class Bag { [pretty.custom](p: Printer) { p.group({ open: "Bag(", close: ")" }, () => p.items(this.all)); } }
 */
export interface Printer {
  readonly verbose: boolean;
  /** Adds text that is never wrapped. A newline in it is a forced break. */
  text(text: string): void;
  /** Adds a space, or `separator`, which becomes a new line if the group does not fit. */
  breakable(separator?: string): void;
  /** Starts a new line, whatever the width. */
  break(): void;
  /** Keeps what `body` writes on one line if it fits, and otherwise breaks all its breakables. */
  group(body: () => void): void;
  group(options: GroupOptions, body: () => void): void;
  /** Indents the lines that start inside `body`. */
  indent(columns: number, body: () => void): void;
  /** Prints another value. */
  pretty(value: unknown): void;
  /** Prints up to `maxItems` items with commas between them, and "..." if there are more. */
  items<T>(items: Iterable<T>, print?: (item: T, index: number) => void): void;
}

export function createPrinter(
  layout: Layout,
  limits: Limits,
  printValue: (value: unknown) => void,
): Printer {
  // A printer may catch what its own `body` throws, and go on.
  function indented(columns: number, body: () => void): void {
    layout.indent(checkCount("An indent", columns));
    try {
      body();
    } finally {
      layout.indent(-columns);
    }
  }
  return {
    verbose: limits.verbose,
    text: (text) => layout.lines(String(text)),
    breakable: (separator = " ") => layout.break(String(separator)),
    break: () => layout.break(),
    indent: indented,
    pretty: printValue,
    group(first: GroupOptions | (() => void), second?: () => void): void {
      const [options, body] = typeof first === "function" ? [{}, first] : [first, second];
      if (typeof body !== "function") {
        throw new TypeError("[cellwire] group() takes a function that prints its contents.");
      }
      const { open = "", close = "", indent = open.length } = options as GroupOptions;
      layout.lines(open);
      layout.open();
      try {
        indented(indent, body);
      } finally {
        layout.close();
      }
      layout.lines(close);
    },
    items(items, print = printValue): void {
      let index = 0;
      for (const item of items) {
        if (index > 0) {
          layout.text(",");
          layout.break(" ");
        }
        if (index >= limits.maxItems) return void layout.text("...");
        print(item, index++);
      }
    },
  };
}
