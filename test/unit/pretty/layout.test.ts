import { pretty } from "cellwire/pretty";
import fc from "fast-check";
import { expect, test } from "vitest";

const printing = (print) => ({ [pretty.custom]: print });
const range = (length) => Array.from({ length }, (_, index) => index);
const seeded = { seed: 4, numRuns: 300 };

test("outer groups break first, and only if they do not fit", () => {
  const value = { name: "Ada", tags: ["a", "b"] };
  const flat = "{ name: 'Ada', tags: [ 'a', 'b' ] }";
  expect(pretty(value, { width: flat.length })).toBe(flat);
  expect(pretty(value, { width: flat.length - 1 })).toBe(
    "{\n  name: 'Ada',\n  tags: [ 'a', 'b' ]\n}",
  );
  expect(pretty(value, { width: 12 })).toBe(
    "{\n  name: 'Ada',\n  tags: [\n    'a',\n    'b'\n  ]\n}",
  );
});

test("the comma after a group counts towards its line", () => {
  expect(pretty([[1, 2], 3], { width: 11 })).toBe("[\n  [ 1, 2 ],\n  3\n]");
  expect(pretty([[1, 2], 3], { width: 10 })).toBe("[\n  [\n    1,\n    2\n  ],\n  3\n]");
});

test("numbers fill their lines", () => {
  expect(pretty(range(10), { width: 16 })).toBe("[\n  0, 1, 2, 3, 4,\n  5, 6, 7, 8, 9\n]");
});

test("a class's group aligns under its opening text", () => {
  const call = printing((p) => p.group({ open: "Sum(", close: ")" }, () => p.items([10, 20])));
  expect(pretty(call)).toBe("Sum(10, 20)");
  expect(pretty(call, { width: 10 })).toBe("Sum(10,\n    20)");
});

test("a breakable can stand for nothing, and indent applies to lines that start in it", () => {
  const chain = printing((p) => {
    p.text("rows");
    p.indent(3, () => {
      p.breakable("");
      p.text(".sort()");
    });
  });
  expect(pretty(chain)).toBe("rows.sort()");
  expect(pretty(chain, { width: 8 })).toBe("rows\n   .sort()");
});

test("a forced break opens the groups around it at any width, but not its neighbours", () => {
  const lines = printing((p) => {
    p.text("a");
    p.break();
    p.text("b\n\nc");
  });
  expect(pretty([lines, [1]], { width: Infinity })).toBe("[\n  a\n  b\n\n  c,\n  [ 1 ]\n]");
});

test("width changes only white space", () => {
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: "binary",
  });
  const squeezed = (value, width) => pretty(value, { width }).replace(/\s+/g, " ");
  const property = fc.property(anything, fc.nat(120), (value, width) => {
    expect(squeezed(value, width)).toBe(squeezed(value, Infinity));
  });
  fc.assert(property, seeded);
});

test("no line is too long where a break could have helped", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 4 }, fc.nat(999), fc.array(tie("tree"), { maxLength: 9 })),
  }));
  const property = fc.property(tree, fc.integer({ min: 14, max: 90 }), (value, width) => {
    const text = pretty(value, { width });
    expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(width);
    expect(JSON.parse(text)).toEqual(value);
  });
  fc.assert(property, seeded);
});

test("a group of 200,000 breakables is laid out whole", () => {
  const words = printing((p) => p.items(range(200_000)));
  expect(pretty(words, { maxItems: Infinity }).split("\n")).toHaveLength(200_000);
});
