import type { HtmlEscapedString } from "hono/utils/html";
import { checkOptions, type LimitOptions, limitsOf } from "../values/limits.js";
import type { Class } from "../values/reflect.js";

/** JSX or html``. A string is text, and `undefined` leaves the value to the next in line. */
export type Content = unknown;

/**
 * Renders the values inside another. Methods, handlers and processors receive one.
 *
 * @example
 * class Box { [repr.custom](render: Renderer) { return <b>Box of {render(this.item)}</b>; } }
 */
export interface Renderer {
  /** A value's HTML. The options, if any, apply to it and all inside it. */
  (value: unknown, options?: ReprOptions): HtmlEscapedString;
  /** A value's short form. */
  short(value: unknown): HtmlEscapedString;
  /** Named values under a title, laid out as an object is. */
  fields(title: Content, fields: Record<string, unknown>): HtmlEscapedString;
  /** Values under a title, laid out as an array is. */
  list(title: Content, items: Iterable<unknown>): HtmlEscapedString;
  /** A template tag that escapes its values, for a class that imports nothing. */
  html(strings: TemplateStringsArray, ...values: unknown[]): Content;
  /** The options in force, those that `repr` does not know included. */
  readonly options: Readonly<ReprOptions>;
  /** How many values the one being rendered is inside. */
  readonly depth: number;
}

/**
 * Says how values of a class, or those that pass a test, are shown.
 *
 * @example
 * repr(rows, { handlers: [{ type: Date, long: (date) => <time>{date.toDateString()}</time> }] })
 */
// biome-ignore lint/suspicious/noExplicitAny: a list of handlers serves many types.
export interface ReprHandler<T = any> {
  /** A class or its name. Subclasses match too, and `Number` matches numbers. */
  type?: Class<T> | BigIntConstructor | SymbolConstructor | string;
  when?(value: unknown): boolean;
  long?(value: T, render: Renderer): Content;
  /** For values past `maxDepth`, and for repeated references. */
  short?(value: T, render: Renderer): Content;
  /** Styles or scripts, as markup, emitted once if the handler is used. */
  resources?: Content;
}

export interface ReprOptions extends LimitOptions {
  /** These come before a class's own methods, and earlier ones before later ones. */
  handlers?: readonly ReprHandler[];
  /** Styles or scripts to emit, as markup or a list of it. */
  resources?: Content;
  /** Shows an object in full each time it is met, unless it is inside itself. */
  repeatShared?: boolean;
  /** Returns what to show in a value's place, or `undefined` to show the value. */
  preprocess?(value: unknown, render: Renderer): unknown;
  /** Returns what to put in the place of a value's HTML, or `undefined` to keep it. */
  postprocess?(html: HtmlEscapedString, value: unknown, render: Renderer): Content;
  /** Any other option reaches methods and handlers as `render.options`. */
  [name: string]: unknown;
}

function checkFunctions(owner: object, names: string[]): void {
  for (const name of names) {
    const given: unknown = Reflect.get(owner, name);
    if (given !== undefined && typeof given !== "function") {
      throw new TypeError(
        `[cellwire] "${name}" must be a function, but is of type ${typeof given}.`,
      );
    }
  }
}

function checkHandlers(handlers: unknown): void {
  const example = "as in handlers: [{ type: Date, long: (date) => date.toDateString() }]";
  if (!Array.isArray(handlers)) throw new TypeError(`[cellwire] Give a list, ${example}.`);
  for (const handler of handlers) {
    const { type, when } = Object(handler);
    if (type === undefined ? !when : typeof type !== "function" && typeof type !== "string") {
      throw new TypeError(`[cellwire] A handler needs a "type" or a "when", ${example}.`);
    }
    checkFunctions(handler, ["when", "long", "short"]);
  }
}

/** Handlers and resources add up. Any other option replaces the earlier one. */
export function mergeOptions(base: ReprOptions, more: ReprOptions): ReprOptions {
  checkOptions(more);
  checkFunctions(more, ["preprocess", "postprocess"]);
  checkHandlers(more.handlers ?? []);
  limitsOf(more);
  return {
    ...base,
    ...more,
    handlers: [...(more.handlers ?? []), ...(base.handlers ?? [])],
    resources: [base.resources ?? [], more.resources ?? []].flat(),
  };
}
