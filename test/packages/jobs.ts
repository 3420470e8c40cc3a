import { expect } from "vitest";
import { browserPath } from "../support/browser.js";

interface Job {
  name: string;
  /** Plain JavaScript that declares `value`, which the cell then shows. */
  code: string;
  /** An expression for what was computed, as JSON. */
  data: string;
  expected: unknown;
  /** Part of the bundle that shows `value`. */
  shown: Record<string, unknown>;
}

const ROWS = [
  { city: "Oslo", total: 5 },
  { city: "Rome", total: 4 },
];
const SALES = '{ city: ["Oslo", "Oslo", "Rome", "Oslo"], sold: [1, 2, 4, 3] }';
const SQL = `select city, cast(sum(sold) as integer) as total
  from (select 'Oslo' as city, 2 as sold union all values ('Rome', 4), ('Oslo', 3))
  group by city order by city`;
const TABLE = {
  "text/html": expect.stringMatching(/<table.*city.*total.*>Oslo<.*>5<.*>Rome<.*>4</s),
};
const text = (pattern: RegExp) => ({ "text/plain": expect.stringMatching(pattern) });

export const JOBS: Job[] = [
  {
    name: "Arquero",
    code: `import * as aq from "arquero"; import { op } from "arquero";
      const value = aq.table(${SALES}).params({ least: 1 })
        .filter((d, $) => d.sold > $.least).filter(({ city }) => city !== undefined)
        .groupby("city").rollup({ total: (d) => op.sum(d.sold) }).orderby("city");`,
    data: "value.objects()",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "nodejs-polars",
    code: `import pl from "nodejs-polars";
      const value = pl.DataFrame(${SALES}).filter(pl.col("sold").gt(1))
        .groupBy("city").agg(pl.col("sold").sum().alias("total")).sort("city");`,
    data: "value.toRecords()",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "@duckdb/node-api",
    code: `import { DuckDBInstance } from "@duckdb/node-api";
      const connection = await (await DuckDBInstance.create()).connect();
      const value = await connection.runAndReadAll(${JSON.stringify(SQL)});`,
    data: "value.getRowObjects()",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "apache-arrow",
    code: `import { tableFromIPC, tableFromJSON, tableToIPC } from "apache-arrow";
      const value = tableFromIPC(tableToIPC(tableFromJSON(${JSON.stringify(ROWS)})));`,
    data: "value.toArray()",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "better-sqlite3",
    code: `import Database from "better-sqlite3";
      const value = new Database(":memory:").prepare(${JSON.stringify(SQL)}).all();`,
    data: "value",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "papaparse",
    code: `import Papa from "papaparse";
      const value = Papa.parse('city,total\\n"Oslo",5\\nRome,4', { header: true, dynamicTyping: true }).data;`,
    data: "value",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "d3",
    code: `import * as d3 from "d3"; import { parseHTML } from "linkedom";
      const scale = d3.scaleLinear([0, 5], [0, 100]);
      const value = d3.select(parseHTML("<html><body></body></html>").document.body).append("svg");
      value.selectAll("rect").data([5, 4]).join("rect").attr("width", (d) => scale(d));`,
    data: "value.node().outerHTML",
    expected: expect.stringMatching(/<rect width="100".*<rect width="80"/),
    shown: text(/Selection/),
  },
  {
    name: "Observable Plot, with a continuous legend",
    code: `import * as Plot from "@observablehq/plot"; import { parseHTML } from "linkedom";
      const { document } = parseHTML("<html><body></body></html>");
      const value = Plot.plot({ document, color: { legend: true },
        marks: [Plot.dot(${JSON.stringify(ROWS)}, { x: "total", y: "city", fill: (d) => d.total })] });`,
    data: "value.outerHTML",
    expected: expect.stringMatching(/-ramp.*<image[^>]*data:image\/png.*<circle.*<circle/s),
    shown: { "text/html": expect.stringMatching(/<figure.*<image.*<circle/s) },
  },
  {
    name: "ECharts",
    code: `import * as echarts from "echarts";
      const chart = echarts.init(null, null, { renderer: "svg", ssr: true, width: 300, height: 200 });
      chart.setOption({ animation: false, xAxis: { data: ["Oslo", "Rome"] },
        yAxis: { axisLabel: { formatter: (n) => n + " sold" } }, series: [{ type: "bar", data: [5, 4] }] });
      const value = chart.renderToSVGString();
      chart.dispose();`,
    data: "value",
    expected: expect.stringMatching(/^<svg.*>4 sold</s),
    shown: text(/<svg/),
  },
  {
    name: "sharp",
    code: `import sharp from "sharp";
      const value = await sharp({ create: { width: 8, height: 4, channels: 3, background: "red" } })
        .resize(2).png().toBuffer();`,
    data: "[...await sharp(value).raw().toBuffer()]",
    expected: [255, 0, 0, 255, 0, 0],
    shown: { "image/png": expect.stringMatching(/^iVBOR/) },
  },
  {
    name: "react-dom/server",
    code: `import { createElement, useState } from "react"; import { renderToString } from "react-dom/server";
      const Count = () => createElement("b", null, useState(3)[0]);
      const value = renderToString(createElement(Count));`,
    data: "value",
    expected: "<b>3</b>",
    shown: text(/<b>3<\/b>/),
  },
  {
    name: "Playwright's page.evaluate",
    code: `import { chromium } from "playwright-core";
      const browser = await chromium.launch({ executablePath: ${JSON.stringify(browserPath())} });
      const page = await browser.newPage();
      await page.setContent("<p id=Oslo>2</p><p id=Rome>1</p>");
      async function read(extra) {
        const { default: one } = await import("data:text/javascript,export default 1");
        const count = (n) => (n ? one + count(n - 1) : 0), rows = [];
        for (const p of document.querySelectorAll("p"))
          rows.push({ city: p.id, total: count(+p.textContent) + (await extra) });
        return rows.map((row) => row);
      }
      const value = await page.evaluate(read, 3).finally(() => browser.close());`,
    data: "value",
    expected: ROWS,
    shown: TABLE,
  },
  {
    name: "ai, with its mock model",
    code: `import { simulateReadableStream, streamText } from "ai"; import { MockLanguageModelV3 } from "ai/test";
      const chunks = [
        { type: "text-start", id: "1" },
        ...["Hello, ", "Oslo"].map((delta) => ({ type: "text-delta", id: "1", delta })),
        { type: "text-end", id: "1" },
        { type: "finish", finishReason: { unified: "stop" }, usage: { inputTokens: {}, outputTokens: {} } },
      ];
      const model = new MockLanguageModelV3({ doStream: async () => ({ stream: simulateReadableStream({ chunks }) }) });
      const value = streamText({ model, prompt: "Greet" }), parts = [];
      for await (const part of value.textStream) parts.push(part);`,
    data: "[parts, await value.text]",
    expected: [["Hello, ", "Oslo"], "Hello, Oslo"],
    shown: text(/StreamTextResult/),
  },
];
