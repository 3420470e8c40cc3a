import { inspect } from "node:util";
import { costOf, type Limits, SHORT_STRING } from "../values/limits.js";
import { className, errorFrames, failureMarker, isObject } from "../values/reflect.js";
import { type Entry, firstEntries } from "../values/sections.js";
import { bracketsOf, isEmpty, primitiveText, type Shape, shapeOf } from "../values/shape.js";
import type { Layout } from "./layout.js";
import { createPrinter, type Printer } from "./printer.js";
import { type Print, PrinterFinder } from "./printers.js";

/** Node's `inspect`, which such methods call, has no limit of ours to stop it. */
const NODE_DEPTH = 4;

/** Short primitives fill their lines, where other items take a line each. */
function isSmall({ name, key, get, value }: Entry): boolean {
  if (name !== undefined || key || get || isObject(value)) return false;
  return typeof value !== "string" || value.length <= 16;
}

/** Writes one value, and all that it holds, to a layout. */
export class Walk {
  readonly #layout: Layout;
  readonly #limits: Limits;
  readonly #printers = new PrinterFinder();
  #printer: Printer | undefined;
  /** The values being printed, each with the place for its label, should a cycle lead to it. */
  readonly #ancestors = new Map<unknown, { text: string }>();
  readonly #cycles = new Map<unknown, number>();
  #depth = 0;
  #spent = 0;

  constructor(layout: Layout, limits: Limits) {
    this.#layout = layout;
    this.#limits = limits;
  }

  print(value: unknown): void {
    this.#spent++;
    // Most values are primitives that no printer claims, which hold nothing and cannot throw.
    if (!isObject(value) && !this.#printers.mayClaim(value))
      return void this.#write(primitiveText(value, this.#maxStringLength));
    this.#layout.attempt(() => {
      const label = this.#ancestors.get(value);
      if (!label) this.#printNew(value);
      // A printer for numbers may well print its number.
      else if (!isObject(value)) this.#printShape(value);
      else {
        const number = this.#cycles.get(value) ?? this.#cycles.size + 1;
        this.#cycles.set(value, number);
        label.text = `<ref *${number}> `;
        this.#layout.text(`[Circular *${number}]`);
      }
    }, failureMarker);
  }

  get #isSpent(): boolean {
    return this.#spent > this.#limits.maxValues;
  }

  get #isCut(): boolean {
    return this.#depth >= this.#limits.maxDepth || this.#isSpent;
  }

  get #maxStringLength(): number {
    const { maxStringLength } = this.#limits;
    return this.#isSpent ? Math.min(maxStringLength, SHORT_STRING) : maxStringLength;
  }

  #printNew(value: unknown): void {
    const custom = this.#printers.find(value);
    if (!custom && !isObject(value)) return void this.#printShape(value);
    this.#ancestors.set(value, this.#layout.label());
    try {
      if (!custom) this.#printShape(value);
      else if (this.#isCut && isObject(value)) this.#write(`[${className(value) ?? "Object"}]`);
      else if (this.#depth > this.#limits.maxDepth) this.#printShape(value);
      else if ("print" in custom) this.#printWith(custom.print, value);
      else {
        const depth = Math.min(this.#limits.maxDepth - this.#depth - 1, NODE_DEPTH);
        const result = custom.node.call(value, depth, this.#nodeOptions(depth), inspect);
        if (result === value) this.#printShape(value);
        else if (isObject(result)) this.#inside(() => this.print(result));
        else this.#write(String(result));
      }
    } finally {
      this.#ancestors.delete(value);
    }
  }

  #printWith(print: Print, value: unknown): void {
    this.#printer ??= createPrinter(this.#layout, this.#limits, (inner) => this.print(inner));
    const printer = this.#printer;
    this.#inside(() => print(value, printer));
  }

  /** The width is left out, since Node would change more than white space to meet it. */
  #nodeOptions(depth: number): object {
    return {
      ...inspect.defaultOptions,
      depth,
      colors: false,
      showHidden: this.#limits.verbose,
      maxArrayLength: this.#limits.maxItems,
      maxStringLength: this.#limits.maxStringLength,
      stylize: (text: string) => text,
    };
  }

  #inside(body: () => void): void {
    this.#depth++;
    try {
      this.#layout.group(body);
    } finally {
      this.#depth--;
    }
  }

  #write(text: string): void {
    this.#spent += costOf(text);
    if (text.includes("\n")) this.#layout.lines(text);
    else this.#layout.text(text);
  }

  #printShape(value: unknown): void {
    const { verbose } = this.#limits;
    const shape = shapeOf(value, { verbose, maxStringLength: this.#maxStringLength });
    const isShort = this.#isCut && !isEmpty(shape);
    if (isShort && !shape.standsAlone) {
      return void this.#write(`[${className(value as object) ?? "Object: null prototype"}]`);
    }
    if (shape.kind === "error") this.#printError(value as object, shape.label);
    else this.#write(shape.label);
    if (shape.standsAlone && isEmpty(shape)) return;
    if (shape.label) this.#layout.text(" ");
    if (isShort) this.#layout.text("{ ... }");
    else this.#printEntries(shape);
  }

  #printError(error: object, heading: string): void {
    const frames = this.#depth === 0 || this.#limits.verbose ? errorFrames(error) : [];
    this.#write(frames.length > 0 ? [heading, ...frames].join("\n    ") : `[${heading}]`);
  }

  #printEntries(shape: Shape): void {
    const layout = this.#layout;
    const [open, close] = bracketsOf(shape);
    const entries = firstEntries(shape.sections, this.#limits.maxItems);
    if (entries.length === 0) return void layout.text(open + close);
    const fills = entries.length > 6 && entries.every(isSmall);
    this.#inside(() => {
      layout.text(open);
      layout.indent(2, () => {
        for (let position = 0; position < entries.length; position++) {
          const entry = entries[position] as Entry;
          if (position > 0) layout.text(",");
          if (position > 0 && fills && entry.index !== undefined) {
            layout.group(() => layout.break(" "));
          } else layout.break(" ");
          this.#printEntry(entry);
        }
      });
      layout.break(" ");
      layout.text(close);
    });
  }

  #printEntry(entry: Entry): void {
    const { name, key, note, get } = entry;
    if (name !== undefined) {
      // A name has its newlines escaped.
      const heading = `${name}: `;
      this.#spent += costOf(heading);
      this.#layout.text(heading);
    }
    if (key) {
      this.print(key.value);
      this.#layout.text(" => ");
    }
    if (get && this.#limits.getters) this.#layout.attempt(() => this.print(get()), failureMarker);
    else {
      if (note) this.#layout.text("value" in entry ? `${note} ` : note);
      if ("value" in entry) this.print(entry.value);
    }
  }
}
