import { inspect } from "node:util";
import { pretty } from "cellwire/pretty";
import { expect, test } from "vitest";

const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 0);

test.each([
  ["array", (items) => items],
  ["typed array", (items) => Uint8Array.from(items)],
  ["Set", (items) => new Set(items)],
  ["Map", (items) => new Map(items.entries())],
  ["object", (items) => ({ ...items })],
  ["printer", (items) => ({ [pretty.custom]: (p) => p.items(items.values()) })],
])("%s: an ellipsis only when something was left out", (_, make) => {
  expect(pretty(make([7, 8, 9]), { maxItems: 3 })).toMatch(/^[^.]*9[^.]*$/);
  expect(pretty(make([7, 8, 9]), { maxItems: 2 })).toMatch(/^[^9]*8, \.\.\.[^9]*$/);
  expect(pretty(make([]), { maxItems: 0 })).not.toContain("...");
});

test("what was left out is counted", () => {
  expect(pretty(new Uint8Array(1e7))).toContain("... 9999900 more items");
  expect(pretty({ a: 1, b: 2, c: 3 }, { maxItems: 1 })).toBe("{ a: 1, ... 2 more properties }");
  expect(pretty("a😀b", { maxStringLength: 2 })).toBe("'a'... 3 more characters");
  expect(pretty("ab", { maxStringLength: 2 })).toBe("'ab'");
});

test("an endless iterator ends at the limit", () => {
  function* ones() {
    while (true) yield 1;
  }
  expect(pretty({ [pretty.custom]: (p) => p.items(ones()) }, { maxItems: 2 })).toBe("1, 1, ...");
});

test("values past maxDepth are named", () => {
  expect(pretty({ a: { b: 1 }, c: [1], d: [] }, { maxDepth: 1 })).toBe(
    "{ a: [Object], c: [Array], d: [] }",
  );
});

test.each([
  ["arrays", (inner) => [inner], "[Array]"],
  ["objects", (inner) => ({ inner }), "[Object]"],
  ["Map keys", (inner) => new Map([[inner, 1]]), "[Map]"],
  ["printers", (inner) => ({ [pretty.custom]: (p) => p.pretty(inner) }), "[Object]"],
  ["inspect.custom", (inner) => ({ [inspect.custom]: () => inner }), "[Object]"],
])("%s nested 100,000 deep are cut with a marker", (_, wrap, marker) => {
  const deep = nest(100_000, wrap);
  for (const maxDepth of [undefined, Infinity]) {
    expect(pretty(deep, { maxDepth })).toContain(marker);
    expect(pretty(deep, { maxDepth })).not.toContain("Threw");
  }
});

test("a value that doubles at each level ends, and its later keys still show", () => {
  const text = pretty({ huge: nest(30, (inner) => [inner, inner]), last: 1 }, { width: Infinity });
  expect(text.length).toBeLessThan(200_000);
  expect(text).toMatch(/\[Array\] \], last: 1 \}$/);
});

test("control characters in keys, class names and messages cannot drive a terminal", () => {
  const name = "\u001b[2J";
  const Named = { [name]: class {} }[name];
  const text = pretty([name, { [name]: Symbol(name) }, Named, new Named(), new Error(name)]);
  expect(text).not.toContain("\u001b");
  expect(text.split("\\x1B[2J")).toHaveLength(7);
});
