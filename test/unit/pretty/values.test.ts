import { AsyncLocalStorage } from "node:async_hooks";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { pretty } from "cellwire/pretty";
import fc from "fast-check";
import { expect, test } from "vitest";

class Point {
  x = 1;
  y = 2;
}
class Stack extends Array {}
class Registry extends Map {}
const cyclic = { list: [] };
cyclic.list.push(cyclic);
const started = new Set([1, 2, 3]).values();
started.next();

const AS_IN_NODE = {
  primitives: [undefined, null, true, -0, Number.NaN, 10n],
  strings: ["it's", 'a "b"', "a\nb\u001b[31m", Symbol("s")],
  keys: { a: 1, "b-c": 2, 3: 4, "": 5 },
  empty: [[], {}, new Map(), new Set()],
  instance: new Point(),
  subclass: Stack.from([1]),
  "null prototype": Object.assign(Object.create(null), { a: 1 }),
  collections: [new Map([[{ a: 1 }, [2]]]), new Set(["a"])],
  holes: Object.assign(new Array(5), { 2: 1, extra: true }),
  "a billion holes": new Array(1e9),
  "typed arrays": [new Float64Array([1.5]), new BigInt64Array(1), Buffer.from("hi")],
  dates: [new Date(0), new Date(Number.NaN), /a\/b/gi],
  functions: [Math.max, async function load() {}, function* walk() {}, () => {}],
  classes: [Point, Stack],
  "function with properties": Object.assign(function f() {}, { a: 1 }),
  boxed: [Object(1), Object("ab"), Object(false)],
  "boxed, newer": [Object(1n), Object(Symbol("s"))],
  iterators: [new Map([[1, 2]]).entries(), new Map([[1, 2]]).keys()],
  "started iterator": started,
  generator: (function* () {})(),
  weak: [new WeakMap(), new WeakSet()],
  accessors: Object.defineProperty({}, "a", { get() {}, set() {}, enumerable: true }),
  cycle: cyclic,
  URL: new URL("https://example.com/a?b=1"),
  URLSearchParams: new URLSearchParams("a=1"),
  "another realm": runInNewContext("[new Map([[1, 2]]), { a: [] }, new Date(0)]"),
};

test.each(Object.entries(AS_IN_NODE))("%s: as Node prints it", (_, value) => {
  expect(pretty(value)).toBe(inspect(value, { depth: 9 }));
});

test("a promise shows its state and result, without the records of async hooks", () => {
  new AsyncLocalStorage().run("store", () => {
    const rejected = Promise.reject(new RangeError("no"));
    rejected.catch(() => {});
    expect(pretty(Promise.resolve({ a: 1n }))).toBe("Promise { { a: 1n } }");
    expect(pretty(new Promise(() => {}))).toBe("Promise { <pending> }");
    expect(pretty(rejected)).toBe("Promise { <rejected> [RangeError: no] }");
    for (const result of [undefined, null, -0, Number.NaN, 2n, "a", Symbol("s")]) {
      expect(pretty(Promise.resolve(result))).toBe(`Promise { ${inspect(result)} }`);
    }
  });
});

test("a Map's subclass and a WeakRef show their contents", () => {
  expect(pretty(new Registry([[1, 2]]))).toBe("Registry(1) { 1 => 2 }");
  expect(pretty(new WeakRef(Point))).toBe("WeakRef { [class Point] }");
});

test("printing an iterator does not use it up", () => {
  const iterator = new Set([1, 2]).values();
  pretty(iterator);
  expect([...iterator]).toEqual([1, 2]);
});

test("a long iterator shows its start", () => {
  expect(pretty(new Set(Array(20_000).keys()).values())).toBe(
    "[Set Iterator] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, ... 19990 more items }",
  );
});

test("strings are quoted as Node quotes them", () => {
  const unit = fc.constantFrom(..."a'\"`\\\n\u007f\u009bé😀", "\ud800");
  const property = fc.property(fc.string({ unit }), (text) => {
    expect(pretty(text)).toBe(inspect(text, { breakLength: Infinity }));
  });
  fc.assert(property, { seed: 4 });
});

test("a proxy looks like its target", () => {
  const proxies = [{ a: 1 }, [1], new Map([[1, 2]])].map((target) => new Proxy(target, {}));
  expect(pretty(proxies)).toBe("[ { a: 1 }, [ 1 ], Map(1) { 1 => 2 } ]");
  expect(pretty(new Proxy({}, { get: () => () => "anything" }))).toBe("{}");
});

test("an error shows its stack, fields and causes; nested ones are brief", () => {
  class HttpError extends Error {
    status = 404;
  }
  const text = pretty(new HttpError("gone", { cause: new TypeError("inner") }), { width: 20 });
  expect(text).toMatch(/^HttpError: gone\n {4}at .*values\.test/);
  expect(text).toMatch(/\{\n {2}status: 404,\n {2}\[cause\]: \[TypeError: inner\]\n\}$/);
  expect(pretty([new AggregateError([new Error("a")], "all")])).toBe(
    "[ [AggregateError: all] { [errors]: [ [Error: a] ] } ]",
  );
  expect(pretty([new DOMException("late", "AbortError")])).toBe("[ [AbortError: late] ]");
});

test("buffers show their first bytes", () => {
  expect(pretty(new Uint8Array([1, 255]).buffer)).toBe(
    "ArrayBuffer { [Uint8Contents]: <01 ff>, byteLength: 2 }",
  );
  expect(pretty(new ArrayBuffer(51))).toContain("00 ... 1 more byte>");
  expect(pretty(new DataView(new ArrayBuffer(4), 1))).toContain("byteOffset: 1");
});

test("a long array still shows its named properties", () => {
  const rows = Object.assign(new Array(5000).fill(0), { columns: ["a"] });
  expect(pretty(rows, { maxItems: 1 })).toBe("[ 0, ... 4999 more items, columns: [ 'a' ] ]");
});
