/**
 * Libraries such as Arquero and Playwright read a function's text, or run it elsewhere. So all that
 * the compiler adds inside a function is marked, and `toString` leaves it out.
 */

import { isProxy } from "node:util/types";
import type { AnyNode } from "acorn";
import type MagicString from "magic-string";

/** A proxy that binds a function to a visitor has that function under this key. */
export const ORIGINAL: unique symbol = Symbol("the bound function");

const nativeToString = Function.prototype.toString;
const OPENING = "/*cellwire+";
const MARK = /\/\*cellwire\+(\d+) ([^*]*)\*\//g;

/**
 * Marks `code` as standing where the user wrote `written`. The mark gives a length, since a closing
 * mark could fall outside the function.
 */
export function added(code: string, written = ""): string {
  return `${OPENING}${code.length} ${written}*/${code}`;
}

export function wrap(output: MagicString, node: AnyNode, before: string, after: string): void {
  output.prependRight(node.start, added(before)).appendLeft(node.end, added(after));
}

/** A function's text, with what the compiler added. */
export function compiledText(fn: object): string {
  const original = isProxy(fn) && Reflect.get(fn, ORIGINAL);
  return nativeToString.call(typeof original === "function" ? original : fn);
}

function withoutAdded(text: string): string {
  if (!text.includes(OPENING)) return text;
  let [kept, from] = ["", 0];
  for (const { 0: mark, 1: length, 2: written, index } of text.matchAll(MARK)) {
    kept += text.slice(from, index) + written;
    from = index + mark.length + Number(length);
  }
  return kept + text.slice(from);
}

export function hideAddedText(): void {
  // As a proxy it still passes for native code, which some libraries check.
  const value = new Proxy(nativeToString, {
    apply: (_, self): string => withoutAdded(compiledText(self)),
  });
  Reflect.defineProperty(Function.prototype, "toString", { value });
}
