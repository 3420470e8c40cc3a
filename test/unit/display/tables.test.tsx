import * as arrow from "apache-arrow";
import * as arquero from "arquero";
import { render } from "cellwire";
import { pretty } from "cellwire/pretty";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { typesOf } from "./shared.js";

const parse = (value) => parseHTML(`<html>${render(value)["text/html"]}</html>`).document;
const captionOf = (value) => parse(value).querySelector("caption").textContent;

function gridOf(value) {
  const rows = [...parse(value).querySelectorAll("tr")];
  return rows.map((row) => [...row.children].map((cell) => cell.textContent));
}

test("records are a table of all their keys, and their plain text is pretty's", () => {
  const records = [
    { name: "Ada", born: new Date(0), tags: ["a"] },
    { name: null, size: 5n, born: new Date(Number.NaN) },
  ];
  expect(gridOf(records)).toEqual([
    ["", "name", "born", "tags", "size"],
    ["0", "Ada", "1970-01-01", pretty(["a"]), ""],
    ["1", "null", "Invalid Date", "", "5"],
  ]);
  expect(render(records)["text/plain"]).toBe(pretty(records));
});

test.each([[[]], [[{}]], [[1, 2]], [[{ a: 1 }, null]], [[[1]]], [[new Date(0)]], [new Array(1e9)]])(
  "%# is no table",
  (value) => expect(typesOf(render(value))).toEqual(["text/plain"]),
);

test("a cell calls no getter, inherits nothing, and may hold JSX or a cycle", () => {
  const row = {
    get secret() {
      throw new Error("called");
    },
    link: <b>bold</b>,
  };
  row.self = row;
  const records = [row, { constructor: 1 }];
  expect(gridOf(records)[1]).toEqual([
    "0",
    "[Getter]",
    "bold",
    expect.stringMatching(/circular/i),
    "",
  ]);
  expect(parse(records).querySelector("td > b").textContent).toBe("bold");
});

test("a large table shows its ends and its size", () => {
  const long = Array.from({ length: 100_000 }, (_, n) => ({ n }));
  expect(gridOf(long).slice(10, 13).flat()).toEqual(["9", "9", "…", "…", "99990", "99990"]);
  expect(captionOf(long)).toBe("100,000 rows × 1 column");
  expect(gridOf(long.slice(0, 60)).flat()).not.toContain("…");
  const wide = [Object.fromEntries(long.slice(0, 500).map(({ n }) => [`c${n}`, "x".repeat(999)]))];
  expect(gridOf(wide)[0].slice(20, 23)).toEqual(["c19", "…", "c480"]);
  expect(gridOf(wide)[1][1]).toBe(`${"x".repeat(200)}…`);
});

test("any key and any value stay text", () => {
  const pieces = fc.constantFrom(
    ..."<>&\"'/= a",
    "<script>",
    "</td>",
    "&amp;",
    "<!--",
    "__proto__",
  );
  const text = fc.string({ unit: pieces, maxLength: 8 });
  fc.assert(
    fc.property(text, text, (key, value) => {
      const records = [{ [`k${key}`]: value }];
      for (const table of [records, arquero.from(records), arrow.tableFromJSON(records)]) {
        expect(gridOf(table)).toEqual([
          ["", `k${key}`],
          ["0", value],
        ]);
      }
    }),
    { seed: 4, numRuns: 100 },
  );
});

test("an Arrow table shows times, decimals, lists and structs as their values", () => {
  const cents = new Uint32Array([2 ** 32 - 5, 2 ** 32 - 1, 2 ** 32 - 1, 2 ** 32 - 1]);
  const price = arrow.makeVector(
    arrow.makeData({ type: new arrow.Decimal(2, 9), data: cents, length: 1 }),
  );
  const table = arrow
    .tableFromJSON([{ at: new Date(1000), list: [1, 2], inner: { q: [1] } }])
    .assign(new arrow.Table({ price }));
  expect(gridOf(table)).toEqual([
    ["", "at", "list", "inner", "price"],
    ["0", "1970-01-01T00:00:01.000Z", "[ 1, 2 ]", "{ q: [ 1 ] }", "-0.05"],
  ]);
  expect(gridOf(table.batches[0])).toEqual(gridOf(table));
});

test("an Arquero table shows its rows as filtered and ordered, in text too", () => {
  const table = arquero
    .table({ n: [30, 1, 2], word: ["c", "a", "b"] })
    .filter("d.n > 1")
    .orderby("n");
  expect(gridOf(table).slice(1).flat()).toEqual(["0", "2", "b", "1", "30", "c"]);
  expect(render(table)["text/plain"]).toBe(
    "Arquero table, 2 rows × 2 columns\n    n  word\n0   2  b\n1  30  c",
  );
  expect(captionOf(table.filter("d.n > 99"))).toBe("0 rows × 2 columns");
});
