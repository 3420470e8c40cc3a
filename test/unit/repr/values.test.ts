import { repr } from "cellwire/repr";
import fc from "fast-check";
import { expect, test } from "vitest";
import { everywhere, HOSTILE, MARKUP_PIECES, parse, strangers, textOf } from "./dom.js";

const shown = (value, options) => textOf(repr(value, options));
const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 0);
const OURS = "span div style details summary ul li pre class open";

class Point {
  x = 1;
}

test.each([
  [[undefined, null, true, -0, "a"], "[ undefined, null, true, -0, 'a' ]"],
  [2n ** 64n, "18446744073709551616n"],
  [Symbol("s"), "Symbol(s)"],
  [new Uint8Array([1, 2]), "Uint8Array(2) [ 1, 2 ]"],
  [new Map([[{ a: 1 }, []]]), "Map(1) { { a: 1 } => [] }"],
  [new Set([{}]), "Set(1) { {} }"],
  [new Date(0), "1970-01-01T00:00:00.000Z"],
  [/a<b/g, "/a<b/g"],
  [[Math.max, Point], "[ [Function: max], [class Point] ]"],
  [new Point(), "Point { x: 1 }"],
  [new URLSearchParams("a=1"), "URLSearchParams { 'a' => '1' }"],
])("%o reads without CSS", (value, text) => {
  expect(shown(value)).toBe(text);
});

test("a large object has a row for each property, and a long list of numbers flows", () => {
  const body = parse(repr({ text: "x".repeat(80), numbers: Array(40).fill(10) }));
  const rows = [...body.querySelectorAll("details[open] > ul > li")];
  expect(rows.map((row) => row.firstChild.textContent)).toEqual(["text:", "numbers:"]);
  expect(textOf(rows[1].lastChild.innerHTML)).toBe(`Array(40) ${Array(40).fill(10).join(", ")}`);
});

test("an error shows its causes, and its stack folded", () => {
  const error = new Error("outer", { cause: new TypeError("inner", { cause: 42 }) });
  expect(shown(error)).toMatch(/^Error: outer \[cause\]: TypeError: inner \[cause\]: 42 stack at /);
  const stack = parse(repr(error)).querySelector("details:not([open]) pre");
  expect(stack.textContent).toContain("values.test.ts");
});

test("cycles and shared references are told apart, and point to a number", () => {
  const shared = new Point();
  const root = { a: shared, b: shared };
  root.c = root;
  expect(shown(root)).toBe(
    "#2 { a: #1 Point { x: 1 }, b: Shared #1 Point {…}, c: Circular #2 {…} }",
  );
  expect(shown(root, { repeatShared: true })).toBe(
    "#1 { a: Point { x: 1 }, b: Point { x: 1 }, c: Circular #1 {…} }",
  );
});

test("an object that was cut short is shown in full where there is room", () => {
  const point = new Point();
  expect(shown([[point], point], { maxDepth: 2 })).toBe("[ [ Point {…} ], Point { x: 1 } ]");
});

test("no getter runs unasked", () => {
  const calls = [];
  const spy = (owner, key, enumerable = true) =>
    Object.defineProperty(owner, key, { get: () => calls.push(key), enumerable });
  class Sly {}
  for (const key of ["inherited", "constructor", "then", "isEscaped", Symbol.toStringTag]) {
    spy(Sly.prototype, key);
  }
  for (const key of ["cellwire.repr", "cellwire.pretty", "nodejs.util.inspect.custom"]) {
    spy(Sly.prototype, Symbol.for(key));
  }
  const values = [
    new Sly(),
    spy([], 0),
    spy(Array(2000).fill(0), Symbol.toStringTag),
    spy(new Map(), "size"),
    spy(new Uint8Array(1), "length"),
    spy(/a/, "global"),
    spy(() => {}, "name"),
    spy(new Error(), "message"),
    spy(new Error(), "cause"),
    Promise.resolve(spy({}, "result")),
  ];
  expect(shown(values)).not.toContain("Threw");
  expect(shown(spy({}, "own"))).toBe("{ own: [Getter] }");
  expect(calls).toEqual([]);
  expect(shown(spy({}, "own"), { getters: true })).toBe("{ own: 1 }");
  expect(calls).toEqual(["own"]);
});

test("limits cut collections and strings, and say how much is missing", () => {
  expect(shown([1, 2, 3], { maxItems: 2 })).toBe("[ 1, 2, ... 1 more item ]");
  expect(shown([1, 2], { maxItems: 2 })).toBe("[ 1, 2 ]");
  expect(shown("abc", { maxStringLength: 1 })).toBe("'a'... 2 more characters");
  expect(shown({ a: [1], b: new Map([[1, 1]]), c: 1 }, { maxDepth: 1 })).toBe(
    "{ a: Array(1) […], b: Map(1) {…}, c: 1 }",
  );
});

test.each([
  ["arrays", (inner) => [inner]],
  ["objects", (inner) => ({ inner })],
  ["methods", (inner) => ({ [repr.custom]: (render) => render(inner) })],
  ["short forms", (inner) => ({ [repr.short]: (render) => render(inner), inner })],
])("%s nested 100,000 deep are cut with a marker", (_, wrap) => {
  const deep = nest(100_000, wrap);
  for (const maxDepth of [undefined, Infinity]) {
    expect(shown(deep, { maxDepth })).toMatch(/[[{]…[\]}]/);
    expect(shown(deep, { maxDepth })).not.toContain("Threw");
  }
});

test("a value that doubles at each level ends, even with repeats", () => {
  const doubling = nest(30, (inner) => [inner, inner]);
  expect(String(repr(doubling, { repeatShared: true, maxValues: 500 })).length).toBeLessThan(1e5);
});

test("a large object's keys are listed once, however many values point to it", () => {
  let listings = 0;
  const ownKeys = (target) => ++listings && Reflect.ownKeys(target);
  const large = new Proxy({ ...Array(2000).fill(0) }, { ownKeys });
  repr([large]);
  const forOne = listings;
  repr(Array(50).fill(large));
  expect(listings).toBe(2 * forOne);
});

test("hostile text stays text in values, keys and class names", () => {
  for (const value of everywhere(HOSTILE)) {
    if (value.isEscaped) continue;
    expect(shown(value)).toContain("<img src=x onerror=alert");
  }
  const texts = fc.oneof(fc.string({ unit: fc.constantFrom(...MARKUP_PIECES) }), fc.string());
  const property = fc.property(texts, fc.nat(3), (text, maxDepth) => {
    expect(strangers(repr(everywhere(text), { maxDepth }), OURS)).toEqual([]);
    const own = { [repr.custom]: () => text };
    const body = parse(repr(own));
    body.querySelector("style").remove();
    expect(body.textContent).toBe(text);
  });
  fc.assert(property, { seed: 4, numRuns: 150, examples: [[HOSTILE, 3]] });
});
