import { from } from "arquero";
import { Table } from "cellwire/controls";
import fc from "fast-check";
import { expect, test } from "vitest";
import { host, texts } from "./support.js";

const act = (table, route, values) => host.request("POST", table.url(route), values);
const firstColumn = (table) => texts(table, "td:first-child");

test("100,000 rows are sorted, filtered and paged, and one page is sent", async () => {
  const rows = Array.from({ length: 100_000 }, (_, n) => ({ n, kind: n % 2 ? "Odd" : "Even" }));
  const table = new Table({ rows, pageSize: 2 });
  expect((await host.html(table)).length).toBeLessThan(3000);
  await act(table, "turn", { to: "last" });
  await act(table, "turn", { to: "next" });
  expect(await firstColumn(table)).toEqual(["99998", "99999"]);
  await act(table, "sortBy", { key: "n" });
  await act(table, "sortBy", { key: "n" });
  await act(table, "search", { value: "odd 1234" });
  await act(table, "turn", { to: "next" });
  expect(await firstColumn(table)).toEqual(["12345", "12343"]);
  expect(await texts(table, "[role=status]")).toEqual(["3–4 of 5 (filtered from 100,000)"]);
  expect(table.matches).toHaveLength(5);
  expect(rows[0].n).toBe(0);
});

test("numbers sort by size, text naturally, and empty cells last in both directions", () => {
  const cells = ["b10", null, 10, "b9", Number.NaN, 2n, "A"];
  const table = new Table({ rows: cells.map((x) => ({ x })), sort: { key: "x" } });
  expect(table.matches.map(({ x }) => x)).toEqual([2n, 10, "A", "b9", "b10", null, Number.NaN]);
  table.sort = { key: "x", descending: true };
  expect(table.matches.map(({ x }) => x)).toEqual(["b10", "b9", "A", 10, 2n, null, Number.NaN]);
});

test("columns can be chosen and formatted, and cells stay text", async () => {
  const columns = [{ key: "a", label: "<A>", format: (a) => <i>{a}</i> }, "b"];
  const table = new Table({ rows: [{ a: 1, b: "<i>", c: 3 }], columns });
  expect(await texts(table, "th, td")).toEqual(["<A>", "b", "1", "<i>"]);
  expect(await texts(table, "i")).toEqual(["1"]);
  expect((await act(table, "sortBy", { key: "c" })).status).toBe(422);
});

test("rows can be replaced, changed in place, or come from Arquero", async () => {
  const rows = [{ a: 1 }, { a: 2 }];
  const table = new Table({ rows: from([{ a: 5 }, { a: 6 }, { a: 7 }]), pageSize: 1, page: 2 });
  expect(await firstColumn(table)).toEqual(["7"]);
  table.rows = rows;
  expect(await firstColumn(table)).toEqual(["2"]);
  rows.length = 0;
  table.rows = rows;
  expect(await texts(table, "[role=status]")).toEqual(["No rows"]);
});

test("sorting agrees with a plain stable sort, below and above the size of a batch", () => {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const kinds = [fc.double(), fc.oneof(fc.bigInt(), fc.double(), fc.string(), fc.constant(null))];
  const cells = fc.oneof(...kinds.map((kind) => fc.array(kind, { minLength: 1, size: "medium" })));
  const isEmpty = (x) => x === null || Number.isNaN(x);
  const isText = (x) => typeof x === "string";
  const rising = (a, b) =>
    isText(a) - isText(b) || (isText(a) ? compare(a, b) : a < b ? -1 : Number(a > b));
  const agrees = (values, length, descending) => {
    const rows = Array.from({ length }, (_, n) => {
      const x = values[n % values.length];
      return { n, x: isText(x) ? x + ((n * 7919) % 4001) : x };
    });
    const expected = rows.toSorted(({ x: a }, { x: b }) =>
      isEmpty(a) || isEmpty(b) ? isEmpty(a) - isEmpty(b) : descending ? rising(b, a) : rising(a, b),
    );
    const { matches } = new Table({ rows, sort: { key: "x", descending } });
    return matches.every((row, at) => row === expected[at]);
  };
  const property = fc.property(cells, fc.constantFrom(50, 12_000), fc.boolean(), agrees);
  fc.assert(property, { seed: 13, numRuns: 30 });
});

test("a filter finds numbers and dates, as it grows and as it shrinks", () => {
  const table = new Table({
    rows: [-1.5e-7, new Date("2030-01-31"), "Ée", Infinity].map((x) => ({ x })),
  });
  const counts = ["e", "e-7", "e", "-", "2030-01", "éE", "inf", "inf x"].map((filter) => {
    table.filter = filter;
    return table.matches.length;
  });
  expect(counts).toEqual([2, 1, 2, 2, 1, 1, 1, 0]);
});

test("other requests are answered during a long sort, and the newest sort wins", async () => {
  const rows = Array.from({ length: 200_000 }, (_, n) => ({ n, text: `t${(n * 7919) % 200_003}` }));
  const table = new Table({ rows });
  const slow = act(table, "sortBy", { key: "text" });
  await act(table, "turn", { to: "next" });
  expect([table.page, table.sort]).toEqual([1, undefined]);
  await Promise.all([slow, act(table, "sortBy", { key: "n" })]);
  expect(table.sort.key).toBe("n");
});

test("a key that no row has is named once, but not a getter, a late key or a formatted column", async () => {
  class Car {
    name = "a";
    get power() {
      return 1;
    }
  }
  const rows = [new Car(), { late: 1 }];
  const columns = ["nmae", "power", "late", { key: "edit", format: () => "Edit" }];
  const outputs = await host.run(async () => {
    const table = new Table({ rows: [], columns, sort: { key: "edit" }, rowKey: "id" });
    await host.html(table);
    table.rows = rows;
    for (const _ of [1, 2]) await host.html(table);
    await host.html(new Table({ rows: from([{ a: 1 }]), sort: { key: "b" } }));
  });
  expect(outputs.map(({ text }) => text)).toEqual([
    expect.stringMatching(/Table's columns names .nmae., which no row has. .* have: name, late\./),
    expect.stringMatching(/Table's rowKey names .id./),
    expect.stringMatching(/Table's sort names .b., .* have: a\./),
  ]);
});
