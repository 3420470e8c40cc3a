/** The options that `pretty` and `repr` share. */
export interface LimitOptions {
  /** Levels of nesting shown in full; deeper values get a short form. 32 by default. */
  maxDepth?: number;
  /** Items shown of each collection, and properties of each object. 100 by default. */
  maxItems?: number;
  /** Characters shown of each string. 10,000 by default. */
  maxStringLength?: number;
  /** Values shown in all, after which the rest get short forms. It grows with `maxItems`. */
  maxValues?: number;
  /** Also shows properties that are not enumerable, and inherited getters. */
  verbose?: boolean;
  /** Runs getters to show their values. Off by default, unless `verbose` is on. */
  getters?: boolean;
}

export type Limits = Required<LimitOptions>;

/** Keeps well within the call stack, and the 512 levels that browsers allow HTML. */
const DEEPEST = 100;
/** The length of strings in short forms. */
export const SHORT_STRING = 40;

export function checkCount(name: string, value: unknown): number {
  const isCount = typeof value === "number" && value >= 0 && Math.floor(value) === value;
  if (isCount) return value;
  const given = typeof value === "number" ? value : `of type ${typeof value}`;
  throw new RangeError(`[cellwire] ${name} must be a whole number from 0 up, but is ${given}.`);
}

export function checkOptions(options: unknown): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError("[cellwire] The options must be an object, such as { maxDepth: 2 }.");
  }
}

export function limitsOf(options: LimitOptions): Limits {
  checkOptions(options);
  const maxItems = checkCount("maxItems", options.maxItems ?? 100);
  const maxValues = Math.min(Math.max(200 * maxItems, 20_000), 2_000_000);
  return {
    maxDepth: Math.min(checkCount("maxDepth", options.maxDepth ?? 32), DEEPEST),
    maxItems,
    maxStringLength: checkCount("maxStringLength", options.maxStringLength ?? 10_000),
    maxValues: checkCount("maxValues", options.maxValues ?? maxValues),
    verbose: options.verbose ?? false,
    getters: options.getters ?? options.verbose ?? false,
  };
}

/** What a text counts for against `maxValues`, besides the one that every value counts. */
export function costOf(text: string): number {
  return Math.floor(text.length / 50);
}
