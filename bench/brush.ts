/** From a brush on a chart to the table of its rows. */
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Counts } from "./counts.js";
import type { Live } from "./live.js";
import { cellwire } from "./programs.js";
import { atMost, type Findings, interleave, measurement, ratio } from "./results.js";
import { bringToFront, mouseOf, type Program, withAllLive } from "./stage.js";

const POINTS = 10_000;
const REST_MS = 500;
/**
 * The points lie in ten bands with gaps between, so a brush that ends in a gap holds a known number.
 * The strokes take turns, since a press inside the last brush would move it.
 */
const STROKES = [
  { from: 0.01, to: 0.3, rows: "3,000" },
  { from: 0.99, to: 0.6, rows: "4,000" },
];

const SPEC = JSON.stringify({
  width: 500,
  height: 200,
  padding: 0,
  mark: "point",
  params: [{ name: "pick", select: { type: "interval", encodings: ["x"] } }],
  encoding: {
    x: { field: "x", type: "quantitative", scale: { domain: [0, 10] }, axis: null },
    y: { field: "y", type: "quantitative", axis: null },
  },
});

const PROGRAMS: Record<string, Program> = {
  Cellwire: cellwire(`import { Chart, Table } from "cellwire/controls";
const rows = Array.from({ length: ${POINTS} }, (_, i) => ({ x: (i % 10) + 0.3 + (i % 97) / 240, y: i % 1009 }));
const chart = new Chart({ spec: { ...${SPEC}, data: { values: rows } } });
<div>{chart}{new Table({ rows: () => chart.selected })}</div>`),
  marimo: {
    kernel: "marimo",
    cells: [
      `import json, altair as alt, marimo as mo, pandas as pd
rows = pd.DataFrame([{"x": i % 10 + 0.3 + i % 97 / 240, "y": i % 1009} for i in range(${POINTS})])
plot = alt.Chart.from_dict({**json.loads('${SPEC}'), "data": {"values": []}})
plot.data = rows
chart = mo.ui.altair_chart(plot)
chart`,
      "mo.ui.table(chart.value, selection=None, show_column_summaries=False)",
    ],
  },
};

async function stroke(live: Live, { from, to, rows }: (typeof STROKES)[number]): Promise<number> {
  await bringToFront(live);
  const plot = live.controls.locator("canvas, svg.marks").first();
  await plot.scrollIntoViewIfNeeded();
  const box = await plot.boundingBox();
  assert.ok(box);
  const mouse = await mouseOf(live.page);
  const at = (share: number): [number, number] => [
    box.x + box.width * share,
    box.y + box.height / 2,
  ];
  await live.page.mouse.move(...at(from));
  await mouse.send("mousePressed", ...at(from));
  await setTimeout(REST_MS);
  const timing = await live.probe.evaluateHandle(
    (probe, pattern) => probe.fromMoveUntil(pattern),
    `of ${rows}|${rows} rows`,
  );
  await Promise.all([mouse.send("mouseMoved", ...at(to)), mouse.send("mouseReleased", ...at(to))]);
  const milliseconds = await timing.evaluate(({ elapsed }) => elapsed);
  await mouse.detach();
  await setTimeout(REST_MS);
  return milliseconds;
}

async function strokes(live: Live): Promise<number[]> {
  return [await stroke(live, STROKES[0]), await stroke(live, STROKES[1])];
}

export function brush({ rounds }: Counts): Promise<Findings> {
  const measure = async (live: Record<string, Live>): Promise<Findings> => {
    await interleave(live, 1, strokes);
    const runs = await interleave(live, rounds, strokes);
    const found = measurement("Brush to updated table, 10,000 points", "ms", runs);
    return { measurements: [found], targets: [atMost(0.33, ...ratio(found, "marimo"))] };
  };
  return withAllLive(PROGRAMS, measure, ({ controls }) => controls.locator("canvas, svg.marks"));
}
