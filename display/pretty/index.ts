import { rememberingKeys } from "../values/keys.js";
import { checkCount, type LimitOptions, limitsOf } from "../values/limits.js";
import { warnOfUnknown } from "../warn.js";
import { Layout } from "./layout.js";
import { CUSTOM } from "./printers.js";
import { Walk } from "./walk.js";

export interface PrettyOptions extends LimitOptions {
  /** The columns that a line should fit in. 80 by default. It changes only white space. */
  width?: number;
  /** What ends a line. "\n" by default. */
  newline?: string;
}

const OPTIONS = "width newline maxDepth maxItems maxStringLength maxValues verbose getters".split(
  " ",
);

/**
 * Any value as text that fits a width. It is the text/plain of every result. A class prints
 * itself through a `[pretty.custom](printer)` method.
 *
 * @example
 * pretty({ primes: [2, 3, 5] }, { width: 40 }); // "{ primes: [ 2, 3, 5 ] }"
 */
export function pretty(value: unknown, options: PrettyOptions = {}): string {
  const limits = limitsOf(options);
  warnOfUnknown("pretty", options, OPTIONS);
  const width = checkCount("width", options.width ?? 80);
  const { newline = "\n" } = options;
  if (typeof newline !== "string") {
    throw new TypeError(`[cellwire] newline must be a string, but is of type ${typeof newline}.`);
  }
  const layout = new Layout();
  rememberingKeys(() => new Walk(layout, limits).print(value));
  return layout.toText(width, newline);
}

/** Names the method by which a class prints itself. It is `Symbol.for("cellwire.pretty")`. */
pretty.custom = CUSTOM;
