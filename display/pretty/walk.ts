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
  readonly #ancestors: unknown[] = [];
  readonly #labels: { text: string }[] = [];
  #cycles: Map<unknown, number> | undefined;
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
    const mark = this.#layout.mark();
    const depth = this.#depth;
    try {
      if (!this.#ancestors.includes(value)) this.#printNew(value);
      // A printer for numbers may well print its number.
      else if (!isObject(value)) this.#printShape(value);
      else this.#printCycle(value);
    } catch (error) {
      this.#depth = depth;
      this.#layout.revert(mark);
      this.#layout.text(failureMarker(error));
    }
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

  #printCycle(value: object): void {
    const label = this.#labels[this.#ancestors.indexOf(value)] as { text: string };
    this.#cycles ??= new Map();
    const number = this.#cycles.get(value) ?? this.#cycles.size + 1;
    this.#cycles.set(value, number);
    label.text = `<ref *${number}> `;
    this.#layout.text(`[Circular *${number}]`);
  }

  #printNew(value: unknown): void {
    const custom = this.#printers.find(value);
    if (!custom && !isObject(value)) return void this.#printShape(value);
    this.#ancestors.push(value);
    this.#labels.push(this.#layout.label());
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
      this.#ancestors.pop();
      this.#labels.pop();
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

  /** If `body` throws, `print` puts the depth and the layout back. */
  #inside(body: () => void): void {
    this.#enter();
    body();
    this.#leave();
  }

  #enter(): void {
    this.#depth++;
    this.#layout.open();
  }

  #leave(): void {
    this.#layout.close();
    this.#depth--;
  }

  #write(text: string): void {
    this.#spent += costOf(text);
    if (text.includes("\n")) this.#layout.lines(text);
    else this.#layout.text(text);
  }

  #printShape(value: unknown): void {
    const { verbose } = this.#limits;
    const shape = shapeOf(value, { verbose, maxStringLength: this.#maxStringLength });
    const hasEntries = !isEmpty(shape);
    const isShort = hasEntries && this.#isCut;
    if (isShort && !shape.standsAlone) {
      return void this.#write(`[${className(value as object) ?? "Object: null prototype"}]`);
    }
    if (shape.kind === "error") this.#printError(value as object, shape.label);
    else if (shape.label) this.#write(shape.label);
    if (shape.standsAlone && !hasEntries) return;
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
    this.#enter();
    layout.text(open);
    layout.indent(2);
    for (let position = 0; position < entries.length; position++) {
      const entry = entries[position] as Entry;
      if (position > 0) layout.text(",");
      const breaksAlone = position > 0 && fills && entry.index !== undefined;
      if (breaksAlone) layout.open();
      layout.break(" ");
      if (breaksAlone) layout.close();
      this.#printEntry(entry);
    }
    layout.indent(-2);
    layout.break(" ");
    layout.text(close);
    this.#leave();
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
    if (get && this.#limits.getters) this.#printGotten(get);
    else {
      if (note) this.#layout.text("value" in entry ? `${note} ` : note);
      if ("value" in entry) this.print(entry.value);
    }
  }

  #printGotten(get: () => unknown): void {
    try {
      this.print(get());
    } catch (error) {
      this.#layout.text(failureMarker(error));
    }
  }
}
