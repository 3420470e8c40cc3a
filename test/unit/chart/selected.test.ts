import { tableFromArrays } from "apache-arrow";
import * as aq from "arquero";
import { computed, link, signal } from "cellwire";
import { Chart, Slider } from "cellwire/controls";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import "../controls/support.js";

const rows = Array.from({ length: 101 }, (_, n) => ({
  n,
  y: (n * 37) % 50,
  kind: "abc"[n % 3],
  half: n % 2 ? "odd" : "even",
  day: new Date(2030, 0, 1 + n * 3, 12),
  deep: { n },
}));
const q = (field) => ({ field, type: "quantitative" });
const xy = { x: q("n"), y: q("y") };
const count = { aggregate: "count" };
const brush = [{ name: "pick", select: "interval" }];
const brushX = [{ name: "pick", select: { type: "interval", encodings: ["x"] } }];
const clickX = [{ name: "pick", select: { type: "point", encodings: ["x"] } }];
const points = { mark: "point", encoding: xy, params: brush };
const along = (x, transform?) => ({ ...points, encoding: { x }, transform });
const bars = (x, y = count) => ({ mark: "bar", params: clickX, encoding: { x, y } });
const chartOf = (spec, values: unknown = rows) =>
  new Chart({ spec: { data: { values }, ...spec } });
const within = (value, low, high) => value >= low && value <= high;

function expectRows(found, wanted) {
  expect(found.map((row) => rows.indexOf(row))).toEqual(wanted.map((row) => rows.indexOf(row)));
}

describe("selected holds the user's own rows", () => {
  const early = (row) => within(row.n, 10, 30);
  const [from, to] = [new Date(2030, 1, 1), new Date(2030, 2, 1)];
  const bins = bars({ field: "n", bin: true });
  // biome-ignore format: one case to a line
  const cases = [
    ["numbers", points, { n: [10, 30], y: [20, 0] }, (row) => early(row) && row.y <= 20],
    ["a channel's name", points, { x: [10, 30] }, early],
    ["a nested field", along(q("deep.n")), { x: [10, 30] }, early],
    ["dates", along({ field: "day", type: "temporal" }), { day: [from, to] }, (row) => within(row.day, from, to)],
    ["brushed categories", along({ field: "kind" }), { kind: ["a", "c"] }, (row) => row.kind !== "b"],
    ["clicked bars", bars({ field: "kind" }), [{ kind: "a" }, { kind: "b" }], (row) => row.kind !== "c"],
    ["points by two fields", { ...points, params: [{ name: "pick", select: { type: "point", fields: ["day", "y"] } }] }, [rows[4], rows[9], { ...rows[5], y: -1 }], (row) => row.n === 4 || row.n === 9],
    ["a field that only a bar's rows have", { ...bars({ field: "kind" }), params: [{ name: "pick", select: { type: "point", fields: ["n"] } }] }, [{ n: 4 }, { n: 9 }], (row) => row.n === 4 || row.n === 9],
    ["a bin", bins, { n: [10, 20] }, (row) => within(row.n, 10, 19)],
    ["the last bin, with its edge", bins, { n: [90, 100] }, (row) => row.n >= 90],
    ["a brush over bins", { ...bins, params: brush }, { n: [10, 30] }, early],
    ["a time unit", bars({ field: "day", timeUnit: "month" }), { x: new Date(2012, 2) }, (row) => row.day.getMonth() === 2],
    ["calculated and filtered fields", along(q("twice"), [{ calculate: "datum.n * 2", as: "twice" }, { filter: "datum.kind != 'a'" }]), { twice: [20, 60] }, (row) => early(row) && row.kind !== "a"],
    ["an aggregate's result", along(q("n"), [{ aggregate: [{ op: "max", field: "n", as: "n" }], groupby: ["kind"] }]), { n: [99.5, 101] }, (row) => row.kind === "b"],
    ["an aggregate of aggregates", { ...bars({ field: "half" }, { field: "sum", aggregate: "mean" }), transform: [{ aggregate: [{ op: "sum", field: "n", as: "sum" }], groupby: ["kind", "half"] }] }, { half: "odd" }, (row) => row.half === "odd"],
    ["a fold", along(q("value"), [{ fold: ["n", "y"] }]), { value: [10, 30] }, (row) => early(row) || within(row.y, 10, 30)],
    ["a pivot", { ...bars({ field: "kind" }, q("odd")), transform: [{ pivot: "half", value: "n", groupby: ["kind"] }] }, { kind: "c" }, (row) => row.kind === "c"],
    ["a density", { mark: "area", params: brushX, transform: [{ density: "n" }], encoding: { x: q("value"), y: q("density") } }, { value: [10, 30] }, early],
    ["lines", { mark: { type: "line", point: true }, params: brushX, encoding: { ...xy, color: { field: "kind" } } }, { n: [10, 30] }, early],
    ["layers", { encoding: xy, layer: [{ mark: "point", params: brushX, transform: [{ filter: "datum.kind == 'a'" }] }, { mark: "point", transform: [{ filter: "datum.kind == 'b'" }] }, { mark: "line", transform: [{ regression: "y", on: "n" }] }] }, { n: [10, 30] }, (row) => early(row) && row.kind !== "c"],
    ["a concatenation", { vconcat: [{ mark: "bar", transform: [{ filter: { param: "pick" } }], encoding: { x: count } }, { name: "my view", ...points }] }, { n: [10, 30] }, early],
    ["a repeat", { repeat: ["n", "y"], spec: along(q({ repeat: "repeat" })) }, { n: [10, 30] }, early],
    ["facets", { ...points, encoding: { ...xy, column: { field: "kind" } } }, { n: [10, 30] }, early],
    ["facets of aggregates", { facet: { row: { field: "half" } }, resolve: { scale: { x: "independent" } }, spec: bars({ field: "kind" }) }, { kind: "a" }, (row) => row.kind === "a"],
    ["a legend", { mark: "point", params: [{ name: "pick", select: { type: "point", fields: ["kind"] }, bind: "legend" }], encoding: { ...xy, color: { field: "kind" } } }, { kind: "b" }, (row) => row.kind === "b"],
    ["clicked points", { ...points, params: [{ name: "pick", select: "point" }] }, [rows[7], rows[3]], (row) => row.n === 3 || row.n === 7],
  ];
  test.each(cases)("under %s", (_name, spec, value, filter) => {
    const chart = chartOf(spec);
    expect(chart.selected).toEqual([]);
    chart.param("pick").value = value;
    expectRows(chart.selected, rows.filter(filter));
    const read = chart.param("pick").value;
    chart.param("pick").value = null;
    expect(chart.selected).toEqual([]);
    chart.param("pick").value = read;
    expectRows(chart.selected, rows.filter(filter));
  });

  test("for any brush over any data, with gaps", () => {
    const values = signal([]);
    const chart = new Chart({ spec: () => ({ data: { values: values.value }, ...points }) });
    const number = fc.integer({ min: -20, max: 20 });
    const record = fc.record({
      n: fc.oneof(number, fc.constantFrom(null, undefined, NaN)),
      y: number,
    });
    const property = fc.property(fc.array(record), number, number, (given, a, b) => {
      chart.param("pick").value = { n: [a, b] };
      values.value = given;
      const wanted = given.filter(
        ({ n }) => n !== null && within(n, Math.min(a, b), Math.max(a, b)),
      );
      return (
        chart.selected.length === wanted.length &&
        wanted.every((row, at) => chart.selected[at] === row)
      );
    });
    fc.assert(property, { seed: 13, numRuns: 40 });
  });

  test("of Arrow and Arquero tables, and of classes with getters", () => {
    class Pair {
      constructor(public y) {}
      get n() {
        return this.y * 2;
      }
    }
    const tables = [
      tableFromArrays({ n: BigInt64Array.of(2n, 4n), y: Int32Array.of(1, 2) }),
      aq.table({ n: [2, 4], y: [1, 2] }),
      [new Pair(1), new Pair(2)],
    ];
    for (const table of tables) {
      const chart = chartOf(points, table);
      chart.param("pick").value = { n: [3, 5] };
      expect(chart.selected.map((row) => row.y)).toEqual([2]);
    }
  });
});

test("selections narrow each other, and a zoom or a hover selects nothing", () => {
  const chart = chartOf({
    ...points,
    params: [
      { name: "pick", select: "interval", value: { x: [0, 9], y: [0, 50] } },
      { name: "kind", select: { type: "point", fields: ["kind"] } },
      { name: "zoom", select: "interval", bind: "scales" },
      { name: "hover", select: { type: "point", on: "pointerover" } },
    ],
  });
  chart.param("zoom").value = { n: [50, 51] };
  chart.param("hover").value = rows[80];
  expectRows(chart.selected, rows.slice(0, 10));
  chart.param("kind").value = rows[1];
  expectRows(chart.selected, [rows[1], rows[4], rows[7]]);
  expectRows(chart.selectedBy("zoom"), rows.slice(50, 52));
  expect(chart.param("kind").value).toEqual([{ kind: "b" }]);
});

test("a clicked point stays clicked when rows move, change or are made anew", () => {
  const own = rows.slice(0, 5).map((row) => ({ ...row }));
  const values = signal(own);
  const params = [{ name: "pick", select: "point" }];
  const chart = new Chart({ spec: () => ({ data: { values: values.value }, ...points, params }) });
  chart.param("pick").value = own[3];
  own[3].y = -1;
  values.value = own.slice(2).reverse();
  expect(chart.selected[0]).toBe(own[3]);
  values.value = structuredClone(own);
  expect(chart.selected).toHaveLength(1);
  expect(chart.selected[0]).toBe(values.value[3]);
  values.value = own.slice(0, 2);
  expect(chart.selected).toEqual([]);
});

test("parameters are signals, which transforms and the spec itself can follow", () => {
  const chart = new Chart({
    spec: () => ({
      data: { values: rows.slice(0, chart.param("zoom").value?.n[1]) },
      ...points,
      params: [
        ...brush,
        { name: "zoom", select: "interval", bind: "scales" },
        { name: "least", value: 1 },
        { name: "twice", expr: "least * 2" },
      ],
      transform: [{ filter: "datum.n >= twice" }],
    }),
  });
  const slider = new Slider({ value: 2 });
  const size = computed(() => chart.selected.length);
  chart.param("pick").value = { n: [0, 20] };
  expect(size.value).toBe(19);
  link(slider, chart.param("least"));
  slider.value = 5;
  expect([size.value, chart.param("twice").value]).toEqual([11, 10]);
  chart.param("zoom").value = { n: [0, 15] };
  expect(size.value).toBe(5);
  chart.param("least").value = 3;
  expect(slider.value).toBe(3);
});

test("two charts can filter each other by their brushes", () => {
  const spec = (other) => () => {
    const [low, high] = other().param("pick").value?.n ?? [0, 100];
    return { ...points, data: { values: rows.filter(({ n }) => within(n, low, high)) } };
  };
  const first = new Chart({ spec: spec(() => second) });
  const second = new Chart({ spec: spec(() => first) });
  first.param("pick").value = { n: [0, 9] };
  expectRows(first.selected, rows.slice(0, 10));
  second.param("pick").value = { n: [5, 20] };
  expectRows(second.selected, rows.slice(5, 10));
  expectRows(first.selected, rows.slice(5, 10));
  first.param("pick").value = null;
  expectRows(second.selected, rows.slice(5, 21));
});

test("a brush outlives a change of the spec, unless its fields change", () => {
  const chart = chartOf(points);
  chart.param("pick").value = { n: [0, 4] };
  chart.spec = { ...chart.spec, title: "New", mark: "circle" };
  expect(chart.selected).toHaveLength(5);
  chart.spec = { ...chart.spec, encoding: { x: q("y") } };
  expect([chart.selected, chart.param("pick").value]).toEqual([[], null]);
});

test("a wrong name or value is refused, and changes nothing", () => {
  const chart = chartOf(points);
  chart.param("pick").value = { n: [1, 2] };
  expect(() => chart.param("pock").value).toThrow('no parameter "pock". It has: pick.');
  for (const [value, message] of [
    [{ weight: [1, 2] }, "an object with n and y"],
    [{ n: 3 }, "a range [from, to] for n"],
    [7, "an object with n and y"],
  ]) {
    expect(() => Object.assign(chart.param("pick"), { value })).toThrow(message);
  }
  expect(chart.param("pick").value).toEqual({ n: [1, 2] });
  const loaded = new Chart({ spec: { ...points, data: { url: "cars.json" } } });
  loaded.param("pick").value = { n: [1, 2] };
  expect(() => loaded.selected).toThrow("Pass an array or a table as data.values");
});
