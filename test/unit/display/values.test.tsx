import * as arrow from "apache-arrow";
import * as arquero from "arquero";
import { configure, display, formatters, html, markdown, render } from "cellwire";
import { Slider, Table } from "cellwire/controls";
import { Logger } from "cellwire/log";
import { pretty } from "cellwire/pretty";
import { repr } from "cellwire/repr";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { host, outputOf, typesOf, useHost, warnings } from "./shared.js";

useHost();

const textOf = (value) => render(value)["text/plain"];
const cellsOf = async (table) =>
  [...parseHTML(await host.html(table)).document.querySelectorAll("td")].map(
    (td) => td.textContent,
  );
const fail = () => {
  throw new Error("no");
};

describe("a huge value", () => {
  const grid = (n, item) => Array.from({ length: n }, item);
  const { document } = parseHTML(`<html><body>${"<p><b>x</b></p>".repeat(500)}</body></html>`);
  test.each([
    ["nodes in a wrapper", { groups: [[...document.querySelectorAll("p")]] }],
    ["a matrix", grid(1000, () => grid(1000, () => 0.12345))],
    ["long strings", grid(100, () => "x".repeat(9000))],
    ["a map of records", new Map(grid(1e4, (_, n) => [n, { n, tags: grid(30, () => "tag") }]))],
    ["a printer's own text", { [pretty.custom]: (p) => p.text("line\n".repeat(5000)) }],
  ])("%s: is a screenful with a marker, and pretty gives more", (_, value) => {
    const text = textOf(value);
    expect(text.length).toBeLessThan(4100);
    expect(text.split("\n").length).toBeLessThanOrEqual(51);
    expect(text).toMatch(/\n\.\.\. Shortened\. explore\(value\)/);
    expect(pretty(value).length).toBeGreaterThan(10_000);
  });

  test("is read no further when it is ten times the size", () => {
    const readsOf = (length) => {
      let reads = 0;
      const record = new Proxy(
        { a: [1] },
        { ownKeys: (target) => ++reads && Reflect.ownKeys(target) },
      );
      const bundle = render(new Array(length).fill(record));
      expect(bundle["text/html"]).toContain("rows × at least 1 column");
      return reads;
    };
    expect(readsOf(1_500_000)).toBe(readsOf(150_000));
  });

  test("and one that is only long or deep is whole", () => {
    const deep = grid(12, () => 0).reduce((inner) => ({ inner }), 1);
    for (const value of [grid(500, (_, n) => `file number ${n} of many`), deep, "x".repeat(1e6)]) {
      expect(textOf(value)).toBe(pretty(value));
    }
  });
});

describe("a proxy or a getter that throws", () => {
  const strict = (target) =>
    new Proxy(target, { get: (own, key) => (key in own ? own[key] : fail()) });

  test("hides no other form", () => {
    expect(render(strict([{ a: 1 }]))["text/html"]).toContain("<table");
    expect(render(strict({ toHTML: () => "<b>x</b>" }))["text/html"]).toBe("<b>x</b>");
    const value = Object.defineProperty({ toMarkdown: () => "x" }, "toHTML", { get: fail });
    expect(typesOf(render(value))).toEqual(["text/markdown", "text/plain"]);
    const choosy = new Proxy(
      { a: 1 },
      {
        getOwnPropertyDescriptor: (own, key) =>
          Reflect.getOwnPropertyDescriptor(own, key) ?? fail(),
      },
    );
    expect(textOf([choosy, 2])).toBe("[ { a: 1 }, 2 ]");
    expect(warnings()).toEqual([]);
  });

  test("spoils one cell of a Table", async () => {
    const row = Object.defineProperty({ a: strict({ x: 1 }) }, "b", {
      get: fail,
      enumerable: true,
    });
    const table = new Table({ rows: [row], sort: { key: "b" }, filter: "x" });
    expect(await cellsOf(table)).toEqual(["{ x: 1 }", "[Threw Error: no]"]);
  });
});

test("a Table shows Arrow's dates and lists, and gives back Arrow's own rows", async () => {
  const rows = arrow.tableFromJSON([{ at: new Date(0), list: [1, 2] }]);
  const table = new Table({ rows });
  expect(await cellsOf(table)).toEqual(["1970-01-01", "[ 1, 2 ]"]);
  expect(table.matches[0].toJSON().at).toBe(0);
});

describe("a spec without $schema", () => {
  const data = { values: [{ a: 1 }] };
  const view = { mark: "bar", encoding: {} };
  test.each([
    { data, layer: [view] },
    { layer: [{ data, ...view }] },
    { data, encoding: {}, layer: [{ mark: { type: "line" } }] },
    { data, hconcat: [{ vconcat: [{ concat: [view] }] }] },
    { data, facet: { field: "a" }, spec: view },
    { repeat: ["a"], spec: { data, layer: [view] } },
  ])("%j is a chart", (spec) => {
    expect(render(spec)["application/vnd.vegalite.v5+json"]).toEqual(spec);
  });

  test("may be Vega's, and what only shares a word with one is text", () => {
    const vega = { data: [], marks: [{ type: "rect", encode: {} }] };
    expect(render(vega)["application/vnd.vega.v5+json"]).toEqual(vega);
    const cyclic = { data, layer: [] };
    cyclic.layer.push(cyclic, cyclic);
    for (const value of [cyclic, { data, layer: [1] }, { data, mark: "A+" }, { layer: [view] }]) {
      expect(typesOf(render(value))).toEqual(["text/plain"]);
    }
  });
});

test("what render returns displays as what it holds, and a lookalike as an object", async () => {
  const { data } = await outputOf(() => render("**a**", { as: "markdown" }));
  expect(data).toEqual({ "text/markdown": "**a**", "text/plain": "**a**" });
  const late = await outputOf(() => display(render(Response.json({ a: 1 }))));
  expect(late.data["application/json"]).toEqual({ a: 1 });
  expect(typesOf(render({ "text/html": "<b>" }))).toEqual(["text/plain"]);
});

test("a second value is never taken for display's options", () => {
  for (const second of [
    markdown("b"),
    <i />,
    html`b`,
    new Map(),
    new Date(),
    new Slider(),
    { b: 1 },
  ]) {
    expect(() => display(markdown("a"), second)).toThrow(
      "It shows one value: call it once for each",
    );
  }
  expect(host.outputs).toEqual([]);
  expect(display(1, Object.create({ id: "inherited" })).id).toBe("inherited");
});

test("automatic tables can be switched off, and one still asked for", () => {
  const records = [{ a: 1 }];
  configure({ autoTables: false }, () => {
    expect(render(records)).toEqual({ "text/plain": "[ { a: 1 } ]" });
    expect(render(arquero.from(records))).toEqual({
      "text/plain": "Arquero table, 1 row × 1 column\n   a\n0  1",
    });
    expect(render(records, { as: "html" })["text/html"]).toContain("<table");
  });
  expect(render(records)["text/html"]).toContain("<table");
});

test("formatters are listed as they were registered, until they are removed", () => {
  const formatter = () => "x";
  const entries = [
    { target: (value) => value === 7, type: undefined, formatter },
    { target: URL, type: "text/html", formatter },
    { target: URL, type: "text/latex", formatter },
    { target: "Decimal", type: undefined, formatter },
  ];
  for (const _ of ["once", "again"]) {
    for (const { target, type } of entries) formatters.register(target, type, formatter);
    expect(formatters.list()).toEqual(entries);
    for (const { target, type } of formatters.list()) formatters.unregister(target, type);
    expect(formatters.list()).toEqual([]);
  }
});

test("markup inside a value is its element in repr, and as it was written in pretty", () => {
  const x = <i>x</i>;
  expect(String(repr([x, x, { b: html`<b>y</b>` }]))).toMatch(/<i>x<\/i>, <i>x<\/i>.*<b>y<\/b>/);
  expect(String(repr([{ isEscaped: true }]))).toContain("isEscaped");
  const Failing = () => fail();
  expect(
    pretty([
      1,
      <p id="a">
        {x}
        {2}
        <Failing n={1} />
      </p>,
    ]),
  ).toBe("[ 1, <p id='a'><i>x</i>{2}<Failing n={1} /></p> ]");
});

test("a class that imports nothing builds HTML and its resources", () => {
  class Tag {
    [Symbol.for("cellwire.repr")](render) {
      return render.html`<b>${"<x>"} ${render(1)}</b>`;
    }
    [Symbol.for("cellwire.repr.resources")]({ html }) {
      return html`<style>b{}</style>`;
    }
  }
  expect(String(repr(new Tag()))).toMatch(/<style>b{}<\/style><b>&lt;x&gt; <span[^>]*>1</);
});

test("pretty ends its lines with newline", () => {
  expect(pretty({ a: "\n" }, { width: 4, newline: "\r\n" })).toBe("{\r\n  a: '\\n'\r\n}");
  expect(() => pretty(1, { newline: 1 })).toThrow("newline must be a string");
});

test("a logger's lines are read as text, before and after they are drawn", async () => {
  const log = new Logger({ maxLines: 2 });
  log.info("dropped");
  log.warn("%d <rows>", 3);
  log.error("very", <b>bad</b>);
  const lines = [
    { level: "warn", source: "kernel", time: expect.any(Date), message: "3 <rows>" },
    { level: "error", source: "kernel", time: expect.any(Date), message: "very bad" },
  ];
  expect(log.lines).toEqual(lines);
  expect(await host.html(log)).toContain("<b>bad</b>");
  expect(log.lines).toEqual(lines);
  log.clear();
  expect(log.lines).toEqual([]);
});
