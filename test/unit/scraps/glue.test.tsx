import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "apache-arrow";
import { markdown } from "cellwire";
import { encoders, glue, readNotebook } from "cellwire/scraps";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { checkout } from "../../support/scratch.js";
import { fileOf, scrap, shown, withOutputs } from "./notebooks.js";
import { host, roundTrip, saved } from "./recording.js";

test("the output is scrapbook's, is published at once, and shows nothing", async () => {
  const { data, metadata } = scrap("a", { b: 1 });
  glue("a", { b: 1 });
  expect(host.outputs.at(-1)).toEqual({ type: "display_data", data, metadata });
});

test.each([
  ["text", "123"],
  ["text", ""],
  ["json", 0],
  ["json", false],
  ["json", []],
  ["json", [1e20, 2 ** 53, -0]],
  ["json", [{ a: 1 }, { b: 2 }]],
  ["json", [{ a: 1 }, { a: "mixed" }]],
  ["json", [{ a: { b: 1 } }, { a: { c: 1 } }]],
  ["pandas", [{ a: 1, "b.c": 1n, d: new Date(5), e: Number.NaN, f: new Uint8Array([1]) }]],
  ["pandas", [{ a: 2n ** 64n - 1n, b: [{ c: [null, 1.5] }, null], d: [] }]],
])("%s is picked for %o, and gives it back", async (encoder, data) => {
  expect(await roundTrip(data)).toEqual({ name: "x", data, encoder });
});

test("any JSON value comes back unchanged", async () => {
  const values = fc.sample(fc.jsonValue({ stringUnit: "grapheme" }), { seed: 7, numRuns: 400 });
  const given = [...values, "null", "NaN", '"a"', "[1]"].filter((value) => value !== null);
  const notebook = await saved(() => {
    for (const [n, value] of given.entries()) glue(`n${n}`, value, { encoder: "json" });
  });
  expect([...notebook.scraps.values()].map(({ data }) => data)).toEqual(given);
});

test("a value is recorded as it was when glued", async () => {
  const rows = [{ list: [1] }];
  const notebook = await saved(() => {
    glue("table", rows);
    glue("json", { rows });
    rows[0].list.push(2);
  });
  expect([notebook.get("table"), notebook.get("json").rows]).toEqual([
    [{ list: [1] }],
    [{ list: [1] }],
  ]);
});

test("__proto__ is an ordinary name and an ordinary column", async () => {
  const notebook = await saved(() => glue("__proto__", [{ ["__proto__"]: 1 }]));
  expect(Object.entries(notebook.get("__proto__")[0])).toEqual([["__proto__", 1]]);
});

const cycle = { a: [] };
cycle.a.push(cycle);
const deep = JSON.parse("[".repeat(5000) + "]".repeat(5000));
const durations = new arrow.Table({ d: arrow.vectorFromArray([1n], new arrow.DurationSecond()) });

test.each([
  ["value.a[0] is a cycle", cycle],
  ["value.a[1] is a bigint", { a: [1, 2n] }],
  ['value["a b"] is a Map', { "a b": new Map() }],
  ["value is a Map", new Map(), { display: true }],
  ["value is null", null],
  ["value is undefined", undefined],
  ["value.a is undefined", { a: undefined }],
  ["value[0] is undefined", new Array(2)],
  ["value[0] is NaN", [Number.NaN]],
  ["value.at is a Date", { at: new Date() }],
  ["value.f is a function", { f() {} }],
  ["value is a Promise", Promise.resolve(1)],
  ["value.index is a named property", /a/.exec("a")],
  ["value has the symbol key", { [Symbol("s")]: 1 }],
  ["value has half of a surrogate pair", "🚀".slice(0, 1)],
  ["value[0][0][0] is nested more than 100", deep],
  ["value holds more than 10 million", new Array(2e7)],
  ["value is a number, not a string", 1, { encoder: "text" }],
  ["value is an object, not an array of records", {}, { encoder: "pandas" }],
  ["value[1] is a number, and a row", [{ a: 1 }, 2], { encoder: "pandas" }],
  ["value[1].a is a string among numbers", [{ a: 1 }, { a: "b" }], { encoder: "pandas" }],
  ["value[0].b is a Set", [{ a: 1n, b: new Set() }]],
  ["value[0].a does not fit", [{ a: 2n ** 64n }]],
  ["value[1].a does not fit", [{ a: 2n ** 63n }, { a: -1n }]],
  ["value[0].a is an invalid Date", [{ a: new Date("") }]],
  ["value.d has the Arrow type Duration", durations],
  ['there is no encoder "pickle"', 1, { encoder: "pickle" }],
  ["display is true, a list", 1, { display: "yes" }],
  ["value can only be recorded as a display", markdown("a"), { display: false }],
])("glue throws at once: %s", (cause, value, options) => {
  const before = host.outputs.length;
  expect(() => glue("bad", value, options)).toThrow(`[cellwire] Cannot glue "bad": ${cause}`);
  expect(host.outputs).toHaveLength(before);
});

test("a bad name or option is refused", () => {
  expect(() => glue("", 1)).toThrow("not empty");
  expect(() => glue("a", 1, "json")).toThrow("as an object");
});

describe("displays", () => {
  const types = async (...args) => Object.keys((await roundTrip(...args)).display.data).sort();
  const rich = { toHTML: () => "<b>a</b>", toMarkdown: () => "**a**" };

  test("true records the visible output beside the data", async () => {
    const { data, display } = await roundTrip([{ a: "cell" }], { display: true });
    expect(data).toEqual([{ a: "cell" }]);
    expect(display.data["text/html"]).toMatch(/<table.*cell/s);
  });

  test("a list, include and exclude choose the types", async () => {
    const encoder = "display";
    expect(await types(rich, { encoder, display: ["text/html"] })).toEqual([
      "text/html",
      "text/plain",
    ]);
    expect(await types(rich, { encoder, display: { include: ["text/markdown"] } })).toEqual([
      "text/markdown",
      "text/plain",
    ]);
    expect(await types(rich, { encoder, display: { exclude: ["text/markdown"] } })).toEqual([
      "text/html",
      "text/plain",
    ]);
    expect(await types("# A", { display: ["text/markdown"] })).toEqual([
      "text/markdown",
      "text/plain",
    ]);
  });

  test("JSX is a display, also when it is async", async () => {
    const Late = async () => <b>late</b>;
    const { data, encoder, display } = await roundTrip(<Late />);
    expect([data, encoder]).toEqual([undefined, "display"]);
    expect(display.data["text/html"]).toContain("<b>late</b>");
  });

  test("a display replaces the data that was glued just before under its name", async () => {
    const notebook = await saved(() => {
      glue("x", 1);
      glue("x", markdown("a"));
    });
    expect(notebook.scraps.get("x")).toMatchObject({ data: undefined, encoder: "display" });
  });
});

describe("custom encoders", () => {
  function register(encoder) {
    encoders.register({ name: "custom", decode: (data) => data, ...encoder });
    onTestFinished(() => encoders.unregister("custom"));
  }

  test("one is picked by type, and may be async", async () => {
    register({
      encodable: (value) => value instanceof Set,
      encode: async (set) => [...set],
      decode: async (list) => new Set(list),
    });
    expect(await roundTrip(new Set([1]))).toEqual({
      name: "x",
      data: new Set([1]),
      encoder: "custom",
    });
    expect(encoders.names()).toEqual(["text", "json", "pandas", "display", "custom"]);
  });

  test("what one returns must be JSON", () => {
    register({ encode: (value) => ({ value }) });
    expect(() => glue("x", 1n, { encoder: "custom" })).toThrow(
      '"x": its encoded value.value is a bigint',
    );
  });

  test("a late failure is shown in the cell, and rejects", async () => {
    register({ encode: () => Promise.reject(new Error("no disk")) });
    const message = '[cellwire] Cannot glue "x": no disk.';
    const outputs = await host.run(() => void glue("x", 1, { encoder: "custom" }));
    expect(outputs).toMatchObject([{ type: "error", evalue: message }]);
    await expect(glue("x", 1, { encoder: "custom" })).rejects.toThrow(message);
  });

  test("an incomplete one is refused", () => {
    expect(() => register({})).toThrow("needs encode and decode");
    expect(() => register({ name: "a/b", encode: String })).toThrow("needs a name");
  });
});

test("reglue records a scrap again exactly, even one of an unknown encoder", async () => {
  const html = { "text/html": "<b>a</b>" };
  const source = await readNotebook(
    fileOf(
      withOutputs(
        scrap("a", ["<<NaN>>", "<<9007199254740993>>"]),
        shown("a", html),
        scrap("p", "x", "pickle"),
      ),
    ),
  );
  const copy = await saved(() => {
    source.reglue("a", { as: "b" });
    source.reglue("p");
  });
  expect(copy.scraps.get("b")).toEqual({ ...source.scraps.get("a"), name: "b" });
  expect(copy.cells[0].outputs[1].data).toEqual(scrap("p", "x", "pickle").data);
  expect(() => source.reglue("c")).toThrow('no scrap "c"');
});

test("the import brings neither the widget layer nor Parquet, and glue asks for a kernel", () => {
  const files = new Set(["scraps.js"]);
  let code = "";
  for (const file of files) {
    const text = readFileSync(join(checkout, "dist", file), "utf8");
    for (const [, name] of text.matchAll(/(?:from|import) "\.\/(.*?)"/g)) files.add(name);
    code += text;
  }
  expect(code).toMatch(/^\/\/ notebook\/scraps\/glue\.ts/m);
  expect(code).not.toMatch(/^\/\/ (widget|server|kernel|cells\/\w+)\/|from "hyparquet/m);
  const script = 'import { glue } from "cellwire/scraps"; glue("a", 1)';
  expect(() =>
    execFileSync(process.execPath, ["--input-type=module", "-e", script], {
      cwd: checkout,
      stdio: "pipe",
    }),
  ).toThrow("No kernel is running");
});
