/**
 * Libraries such as Arquero and Playwright read a function's text, or run it elsewhere. So all that
 * the compiler adds inside a function is marked, and `toString` leaves it out.
 */

const OPENING = "/*cellwire+";
const MARK = /\/\*cellwire\+(\d+) ([^*]*)\*\//g;

/**
 * Marks `code` as standing where the user wrote `written`. The mark gives a length, since a closing
 * mark could fall outside the function.
 */
export function added(code: string, written = ""): string {
  return `${OPENING}${code.length} ${written}*/${code}`;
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
  const value = new Proxy(Function.prototype.toString, {
    apply: (native, self): string => withoutAdded(native.call(self)),
  });
  Reflect.defineProperty(Function.prototype, "toString", { value });
}
