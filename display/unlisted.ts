/** cells/language/live-values.ts reads this symbol. It cannot import the library. */
const UNLISTED = Symbol.for("cellwire.unlisted");

/**
 * Keeps members out of completion, for `holder` and all that inherits from it. The kernel also
 * completes from live values, where a protected member looks like any other.
 */
export function unlist(holder: object, ...names: string[]): void {
  // Two copies of Cellwire in one process may both mark a class of Preact's or Hono's.
  Object.defineProperty(holder, UNLISTED, { value: names, configurable: true });
}
