import { parseHTML } from "linkedom";
import { beforeAll, expect, test } from "vitest";
import { INSTALL_TIMEOUT, linkPackages } from "../support/packages.js";
import { jsonOf, run, sharedKernel } from "./fixture.js";

const kernel = sharedKernel();

beforeAll(async () => {
  await linkPackages(kernel.folder);
  await run(
    kernel,
    `import pl from "nodejs-polars";
    import { DuckDBInstance } from "@duckdb/node-api";
    import { Table } from "cellwire/controls";
    const db = await (await DuckDBInstance.create()).connect();`,
  );
}, INSTALL_TIMEOUT);

async function shown(code: string) {
  const { outputs, error, stderr } = await kernel.execute(code);
  expect([error?.evalue, stderr]).toEqual([undefined, ""]);
  const { document } = parseHTML(`<main>${outputs.at(-1).content.data["text/html"]}</main>`);
  const texts = (parent, selector) =>
    [...parent.querySelectorAll(selector)].map((node) => node.textContent);
  return {
    columns: texts(document, "thead th"),
    rows: [...document.querySelectorAll("tbody tr")].map((row) => texts(row, "td")),
    size: texts(document, "caption")[0],
  };
}

async function expectBoth(code: string, table: object) {
  expect(await shown(code)).toMatchObject(table);
  expect(await shown(`new Table({ rows: ${code} })`)).toMatchObject(table);
}

test("a Polars frame, lazy frame and Series are tables, whatever their columns are called", async () => {
  await run(
    kernel,
    `const frame = pl.DataFrame({ width: [1.5, null], columns: ["<b>", "b"], constructor: [new Date(0), null], list: [[1], [2, 3]] })
      .withColumns(pl.col("width").cast(pl.Decimal(9, 2)).alias("price"));`,
  );
  const table = {
    columns: ["width", "columns", "constructor", "list", "price"],
    rows: [
      ["1.5", "<b>", "1970-01-01", "[ 1 ]", "1.50"],
      expect.arrayContaining(["b", "[ 2, 3 ]"]),
    ],
  };
  await expectBoth("frame", table);
  await expectBoth("frame.lazy()", table);
  await expectBoth(`pl.Series("n", [7])`, { columns: ["n"], rows: [["7"]] });
  expect(await run(kernel, "({ frame })")).toContain("shape: (2, 5)");
  expect(await jsonOf(kernel, "Number(new Table({ rows: frame }).matches[0].price)")).toBe(1.5);
});

test("a long frame shows its ends, and a lazy one its start", async () => {
  await run(
    kernel,
    "const long = pl.DataFrame({ n: Float64Array.from({ length: 1e5 }, (_, n) => n) });",
  );
  const { rows, size } = await shown("long");
  expect([rows.at(-1), size]).toEqual([["99999"], "100,000 rows × 1 column"]);
  expect((await shown("long.lazy()")).size).toBe("The first 60 rows × 1 column");
  expect(await jsonOf(kernel, "new Table({ rows: long.lazy() }).matches.length")).toBe(1e5);
});

test("DuckDB's results are tables of values, also as row objects", async () => {
  const cells = {
    "date '2024-01-02'": "2024-01-02",
    "time '03:04:05'": "03:04:05",
    "timestamp '2024-01-02 03:04:05.000006'": "2024-01-02 03:04:05.000006",
    "interval 3 day": "3 days",
    "12345678901234567890.10::decimal(30, 2)": "12345678901234567890.10",
    "[date '2024-01-02', null]": "[ 2024-01-02, null ]",
    "{ a: 1.50 }": "{ a: 1.50 }",
    "map { 'k': 1 }": "Map(1) { 'k' => 1 }",
  };
  const query = JSON.stringify(`select ${Object.keys(cells)}`);
  const table = { rows: [Object.values(cells)] };
  await expectBoth(`await db.runAndReadAll(${query})`, table);
  await expectBoth(`await db.run(${query})`, table);
  await expectBoth(`(await db.runAndReadAll(${query})).getRowObjects()`, table);
});

test("DuckDB's decimals and intervals sort by size", async () => {
  await run(
    kernel,
    `const sizes = await db.runAndReadAll("select * from (values (-1.5, interval 1 month), (-10.25, interval 2 day)) t(n, span)");`,
  );
  for (const key of ["n", "span"]) {
    const { rows } = await shown(`new Table({ rows: sizes, sort: { key: "${key}" } })`);
    expect(rows[0]).toEqual(["-10.25", "2 days"]);
  }
});

test("showing a DuckDB result reads nothing away, and one that is partly read says so", async () => {
  const query = `"select * from range(5000)"`;
  expect((await shown(`const result = await db.run(${query}); result`)).rows.at(-1)).toEqual([
    "4999",
  ]);
  expect(await jsonOf(kernel, "(await result.getRows()).length")).toBe(5000);
  const { size } = await shown(`const partial = await db.streamAndReadUntil(${query}, 1); partial`);
  expect(size).toBe("The first 2,048 rows × 1 column");
  expect((await kernel.execute("new Table({ rows: partial })")).error.evalue).toContain(
    "readAll()",
  );
});

test("a d3 selection is a screenful", async () => {
  const text = await run(
    kernel,
    `import * as d3 from "d3";
    import { parseHTML } from "linkedom";
    d3.select(parseHTML("<html><body></body></html>").document.body).append("svg")
      .selectAll("circle").data(d3.range(500)).join("circle").attr("r", 1)`,
  );
  expect(text).toMatch(/^Selection \{.*Shortened/s);
  expect(text.split("\n").length).toBeLessThanOrEqual(51);
});

test("each library's rows can be selected, and saved as CSV", async () => {
  await run(
    kernel,
    `import { tableFromJSON } from "apache-arrow";
    import * as aq from "arquero";
    const records = [{ id: 1, text: "=a" }, { id: -2, text: "b" }];
    const sources = [pl.DataFrame(records), tableFromJSON(records), aq.from(records).orderby("text"),
      await db.runAndReadAll("from (values (1, '=a'), (-2, 'b')) t(id, text)")];
    const results = sources.map((source) => {
      const table = new Table({ rows: () => source, select: "single", sort: { key: "id" } });
      table.selected = table.matches.slice(0, 1);
      table.rows = source;
      return [table.selected.map((row) => row.text), table.toCSV()];
    });`,
  );
  expect(await jsonOf(kernel, "results")).toEqual(
    Array(4).fill([["b"], "\uFEFFid,text\r\n-2,b\r\n1,'=a\r\n"]),
  );
});

test.each([
  `pl.DataFrame({ n: [1n, 2n, 3n], day: [1, 2, 3].map((day) => new Date(Date.UTC(2030, 0, day))) })`,
  `await db.runAndReadAll("select n::decimal(4, 1) as n, date '2029-12-31' + n::int as day from range(1, 4) t(n)")`,
])("a chart's brush selects from %s", async (table) => {
  await run(
    kernel,
    `import { Chart } from "cellwire/controls";
    const chart = new Chart({ spec: { data: { values: ${table} }, mark: "point", params: [{ name: "pick", select: "interval" }],
      encoding: { x: { field: "day", type: "temporal" }, y: { field: "n", type: "quantitative" } } } });
    chart.param("pick").value = { day: ["2030-01-02", "2030-01-09"], n: [0, 2.5] };`,
  );
  expect(await jsonOf(kernel, "chart.selected.map((row) => Number(String(row.n)))")).toEqual([2]);
});
