import * as arrow from "apache-arrow";
import { glue } from "cellwire/scraps";
import fc from "fast-check";
import { expect, test } from "vitest";
import { roundTrip, saved } from "./recording.js";

test("any table comes back unchanged", async () => {
  const leaves = [
    fc.boolean(),
    fc.integer(),
    fc.double(),
    fc.constantFrom(0, -0),
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("a", "\uFEFF"),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.date({ noInvalidDate: true }),
    fc.uint8Array(),
  ];
  const { type } = fc.letrec((tie) => ({
    type: fc
      .oneof(
        { maxDepth: 3 },
        fc.constantFrom(...leaves),
        tie("type").map((item) => fc.array(item, { maxLength: 3 })),
        fc.tuple(tie("type"), tie("type")).map(([a, b]) => fc.record({ a, b })),
      )
      .map((values) => fc.option(values)),
  }));
  const table = fc
    .tuple(type, type)
    .chain(([x, y]) => fc.array(fc.record({ x, y }), { maxLength: 40, size: "max" }));
  const tables = fc.sample(table, { seed: 7, numRuns: 200 });
  const notebook = await saved(() => {
    for (const [n, rows] of tables.entries()) glue(`n${n}`, rows, { encoder: "pandas" });
  });
  for (const [n, rows] of tables.entries()) expect(notebook.get(`n${n}`)).toEqual(rows);
});

test("in a table that is asked for, a missing field is null", async () => {
  const { data } = await roundTrip([{ a: 1, b: undefined }, { constructor: "c" }], {
    encoder: "pandas",
  });
  expect(data).toEqual([
    { a: 1, b: null, constructor: null },
    { a: null, b: null, constructor: "c" },
  ]);
});

test("an Arrow table is a table, also in slices of several batches", async () => {
  const timestamp = new arrow.TimestampMillisecond();
  const batch = (n) =>
    new arrow.Table({
      n: arrow.vectorFromArray([n, null], new arrow.Int32()),
      size: arrow.vectorFromArray(["s", "l"]),
      at: arrow.vectorFromArray([null, n], timestamp),
      day: arrow.vectorFromArray([new Date(-864e5), null], new arrow.DateDay()),
      times: arrow.vectorFromArray(
        [[n, null], [n + 1]],
        new arrow.List(new arrow.Field("item", timestamp, true)),
      ),
      point: arrow.vectorFromArray(
        [{ x: n }, null],
        new arrow.Struct([new arrow.Field("x", new arrow.Float64(), true)]),
      ),
    });
  const { data, encoder } = await roundTrip(batch(1).concat(batch(5)).slice(1, 3));
  expect([encoder, data]).toEqual([
    "pandas",
    [
      { n: null, size: "l", at: new Date(1), day: null, times: [new Date(2)], point: null },
      {
        n: 5,
        size: "s",
        at: null,
        day: new Date(-864e5),
        times: [new Date(5), null],
        point: { x: 5 },
      },
    ],
  ]);
});

test("a long table spans several row groups", async () => {
  const rows = Array.from({ length: 120_000 }, (_, n) => ({
    n,
    tags: n % 7 ? [`t${n % 5}`] : null,
  }));
  expect(JSON.stringify((await roundTrip(rows)).data)).toBe(JSON.stringify(rows));
});
