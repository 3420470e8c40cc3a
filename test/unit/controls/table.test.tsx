import { from } from "arquero";
import { Table } from "cellwire/controls";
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
