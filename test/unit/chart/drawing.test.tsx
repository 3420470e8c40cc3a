import { signal } from "cellwire";
import { Chart, Tabs } from "cellwire/controls";
import { expect, test } from "vitest";
import { dom, texts } from "../controls/support.js";

const encoding = { x: { field: "n", type: "quantitative" }, y: { field: "name" } };
const spec = { data: { values: [{ n: 1, name: "<b>&" }] }, mark: "bar", encoding };

async function pictureOf(content) {
  const source = (await dom(content)).querySelector(".cw-chart img").getAttribute("src");
  return Buffer.from(source.split(",")[1], "base64").toString();
}

test("without a browser a chart is a picture, in which text stays text", async () => {
  const svg = await pictureOf(new Chart({ spec }));
  expect(svg).toMatch(/^<svg [^>]*width="720"/);
  expect(svg).toContain("&lt;b&gt;&amp;</text>");
});

test("a picture of many marks is bounded, and says what it leaves out", async () => {
  const values = Array.from({ length: 10_000 }, (_, n) => ({ n, name: n % 5 }));
  const chart = new Chart({ spec: { data: { values }, mark: "point", encoding } });
  expect((await pictureOf(chart)).length).toBeLessThan(300_000);
  expect((await dom(chart)).textContent).toMatch(/shows [\d,]+ of 10,000 marks/);
});

test("a bare spec is drawn as a Chart", async () => {
  expect(await pictureOf(<div>{spec}</div>)).toContain("mark-rect");
  expect(await pictureOf(new Tabs({ One: spec }))).toContain("mark-rect");
});

const loop: Record<string, unknown> = { n: 1 };
loop.self = loop;
const brushed = { params: [{ name: "pick", select: "interval" }] };

test.each([
  [{ mark: "blob" }, 'spec has the mark "blob". The marks are arc,'],
  [{ layer: [{ encoding }] }, "spec.layer[0] has no mark"],
  [{ transform: [{ filter: "datum.n >" }] }, "cannot be drawn"],
  [{ transform: [{ filter: { param: "absent" } }] }, "absent"],
  [{ data: [{ n: 1 }] }, "spec.data must be an object such as { values: rows }"],
  [{ data: { values: undefined } }, "spec.data.values must be an array of rows"],
  [{ data: { values: [{ n: 1 }, null] } }, "Row 1 of this chart's data is null"],
  [{ data: { values: [loop] } }, 'The field "self"'],
  [{ usermeta: loop }, "contains itself"],
  [{ title: signal("x") }, "spec.title must be plain data"],
  [{ ...brushed, encoding: { x: { aggregate: "count" } } }, "compute the aggregate in a transform"],
  [{ data: { values: Array(250_001) } }, "250,001 rows, and a Chart takes 250,000. Aggregate"],
])("a bad spec is an error in place, until it is mended: %#", async (change, message) => {
  const chart = new Chart({ spec: { ...spec, ...change } });
  expect((await texts(chart, "cellwire-error"))[0]).toContain(message);
  expect(chart.selected).toEqual([]);
  chart.spec = spec;
  expect(await pictureOf(chart)).toContain("mark-rect");
});

test("what Vega-Lite drops is told", async () => {
  const chart = new Chart({
    spec: { ...spec, encoding: { ...encoding, shape: { field: "name" } } },
  });
  expect((await texts(chart, "details"))[0]).toContain("shape dropped");
});
