/** Both directions against Python's own scrapbook, pandas and papermill. */
import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { readNotebook } from "cellwire/scraps";
import { beforeAll, describe, expect, test } from "vitest";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { checkout, scratchFolder } from "../support/scratch.js";
import { cell, notebookText } from "../unit/scraps/notebooks.js";

const folder = scratchFolder("scraps");
const env = jupyterEnv();
const python = (...args) => promisify(execFile)(pythonPath(), args, { cwd: folder, env });

/** Runs the cells under papermill, the first as the parameters cell, and reads the result. */
async function papermill(language, kernel, sources, ...args) {
  const cells = sources.map((source, index) =>
    cell([], { source, metadata: { tags: index === 0 ? ["parameters"] : [] } }),
  );
  const kernelspec = { name: kernel, display_name: kernel, language };
  writeFileSync(join(folder, "input.ipynb"), notebookText(cells, { kernelspec }));
  await python("-m", "papermill", "input.ipynb", `${language}.ipynb`, ...args);
  return readNotebook(join(folder, `${language}.ipynb`));
}

const PYTHON_GLUES = String.raw`
import datetime, decimal, pandas as pd, pyarrow as pa, scrapbook as sb
from IPython.display import HTML
sb.glue("text", "Zoë 東京 🚀\n123")
sb.glue("json", {"big": 2**63 + 1, "float": 1e20, "list": [None, True, "é"]})
sb.glue("both", [1, 2], display=True)
sb.glue("page", HTML("<b>a</b>\n<i>b</i>"))
frame = pd.DataFrame({
    "count": [1, 2],
    "id": pd.array([2**63 - 1, None], dtype="Int64"),
    "ratio": [0.5, None],
    "flag": pd.array([None, True], dtype="boolean"),
    "when": pd.to_datetime(["2024-07-01 12:00:00.123456", None]).tz_localize("Europe/Oslo"),
    "size": pd.Categorical(["large", None], categories=["small", "large"]),
    "lists": [[[1, 2], []], None],
    "città": ["東京 🚀", None],
}, index=pd.Index(["a", "b"], name="key"))
sb.glue("frame", frame)
sb.glue("rare", pd.DataFrame({
    "decimal": [decimal.Decimal("-12345678901234567890.05")], "bytes": [b"\xff\x00"],
    "day": [datetime.date(1969, 12, 31)], "time": [datetime.time(10, 20, 30, 500000)],
    "early": [pd.Timestamp("1969-12-31 23:59:59.999999999")], "span": [pd.Timedelta(seconds=1.5)],
    "struct": [{"n": 1, "tags": ["a"]}], "none": [None], "__proto__": [2**64 - 1],
    "map": pd.array([[("k", 1)]], dtype=pd.ArrowDtype(pa.map_(pa.string(), pa.int64()))),
}))
plain = pd.DataFrame({"n": [1, 2, 3]})
sb.glue("plain", plain)
sb.glue("range", plain[1:])
sb.glue("picked", plain.iloc[[2, 0, 1]])
sb.glue("empty", plain[:0])
sb.glue("multi", frame.set_index("count", append=True)[["ratio"]])
arrow = pa.Table.from_pandas(frame)
with pa.ipc.new_file("frame.arrow", arrow.schema) as file:
    file.write(arrow)
frame.to_pickle("frame.pickle")
`;

const TYPESCRIPT_GLUES = `
import { readFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { glue, readNotebook } from "cellwire/scraps";
const spell = (_, v) => (typeof v === "bigint" || v === Infinity ? typeof v + " " + v : v);
glue("parameters", JSON.stringify({ region, limit, extra }, spell));
glue("text", "Zoë 東京 🚀");
glue("digits", "123", { encoder: "json" });
glue("json", { list: [1.5, null, true], "é": {} });
glue("exact", [2 ** 60, -0]);
glue("both", { a: 1 }, { display: true });
glue("page", <b>bold</b>);
console.log("before");
glue("rows", [
  { n: 1, id: 2n ** 63n - 1n, x: 0.5, ok: true, when: new Date("2024-07-01T12:00:00.123+02:00"),
    lists: [[1], []], città: "東京 🚀", point: { x: 1 }, none: null },
  { n: 2, id: null, x: null, ok: null, when: null, lists: null, città: null, point: null, none: null },
]);
console.log("after");
glue("empty", [], { encoder: "pandas" });
glue("arrow", tableFromIPC(readFileSync("frame.arrow")));
const source = await readNotebook("python.ipynb");
source.reglue("frame", { as: "again" });
source.reglue("json", { as: "json again" });
source.reglue("both", { as: "both again" });
glue("through", source.get("frame"))
`;

const PYTHON_READS = `
import json, nbformat, pandas as pd, scrapbook as sb
book = sb.read_notebook("typescript.ipynb")
nbformat.validate(book.node)
data, frame = book.scraps.data_dict, pd.read_pickle("frame.pickle")
def describe(table):
    values = lambda c: json.loads(c.to_json(orient="values")) if c.dtype == object else map(str, c)
    return {name: [str(c.dtype), *values(c)] for name, c in table.items()}
print(json.dumps({
    "values": {name: repr(value) for name, value in data.items()},
    "displays": {name: output["data"] for name, output in book.scraps.display_dict.items()},
    "frame": describe(frame), "index": [data["arrow"].index.name, *data["arrow"].index],
    **{name: describe(data[name]) for name in ["rows", "arrow", "empty", "again", "through"]},
}))
`;

const PARAMETERS = `
limit: 5
extra: {list: [true, false, null, -1.5e-7], big: 9007199254740993, far: .inf, __proto__: "None"}
`;
const REGION = 'Zoë "東京" 🚀 \\U0001f680 True\nx = 1';

let fromPython: Awaited<ReturnType<typeof readNotebook>>;
let fromTypeScript: typeof fromPython;
let seenByPython: ReturnType<typeof JSON.parse>;

beforeAll(async () => {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(
    join(checkout, "node_modules/apache-arrow"),
    join(folder, "node_modules/apache-arrow"),
  );
  fromPython = await papermill(
    "python",
    "python3",
    ["alpha = 0", PYTHON_GLUES],
    "-p",
    "alpha",
    "2",
  );
  const cells = ['const region: string = "north", limit = 1;', TYPESCRIPT_GLUES];
  const args = ["--language", "python", "-r", "region", REGION, "-y", PARAMETERS];
  fromTypeScript = await papermill("typescript", "cellwire", cells, ...args);
  seenByPython = JSON.parse((await python("-c", PYTHON_READS)).stdout);
}, 180_000);

describe("TypeScript reads Python's", () => {
  test("text, JSON, displays, parameters and timings", () => {
    expect(fromPython.problems).toEqual([]);
    expect(fromPython.get("text")).toBe("Zoë 東京 🚀\n123");
    expect(fromPython.get("json")).toEqual({
      big: 2n ** 63n + 1n,
      float: 1e20,
      list: [null, true, "é"],
    });
    expect(fromPython.scraps.get("both")).toMatchObject({
      data: [1, 2],
      display: { data: { "text/plain": "[1, 2]" } },
    });
    expect(fromPython.scraps.get("page").display.data["text/html"]).toBe("<b>a</b>\n<i>b</i>");
    expect(fromPython.parameters).toEqual({ alpha: 2 });
    expect(fromPython.cellTimings.map((seconds) => seconds > 0)).toEqual([true, true, true]);
  });

  test("nulls, zoned dates, int64, categories, nested lists, an index and non-ASCII text", () => {
    const when = new Date("2024-07-01T10:00:00.123Z");
    expect(fromPython.get("frame")).toEqual([
      {
        key: "a",
        count: 1,
        id: 2n ** 63n - 1n,
        ratio: 0.5,
        flag: null,
        when,
        size: "large",
        lists: [[1, 2], []],
        città: "東京 🚀",
      },
      {
        key: "b",
        count: 2,
        id: null,
        ratio: null,
        flag: true,
        when: null,
        size: null,
        lists: null,
        città: null,
      },
    ]);
    expect(fromPython.get("frame")[0].when.epochNanoseconds).toBe(1719828000123456000n);
  });

  test("rarer column types", () => {
    expect(Object.entries(fromPython.get("rare")[0])).toEqual([
      ["decimal", "-12345678901234567890.05"],
      ["bytes", new Uint8Array([255, 0])],
      ["day", new Date("1969-12-31")],
      ["time", "10:20:30.5"],
      ["early", new Date(-1)],
      ["span", 1500],
      ["struct", { n: 1, tags: ["a"] }],
      ["none", null],
      ["__proto__", 2n ** 64n - 1n],
      ["map", { k: 1 }],
    ]);
  });

  test.each([
    ["plain", '{"n":1}'],
    ["range", '{"index":1,"n":2}'],
    ["picked", '{"index":2,"n":3}'],
    ["multi", '{"key":"a","count":1,"ratio":0.5}'],
    ["empty", undefined],
  ])("index: %s", (name, firstRow) => {
    expect(JSON.stringify(fromPython.get(name)[0])).toBe(firstRow);
  });
});

describe("Python reads TypeScript's", () => {
  test("text and JSON, with no string parsed again and no number changed", () => {
    expect(seenByPython.values).toMatchObject({
      text: "'Zoë 東京 🚀'",
      digits: "'123'",
      json: "{'list': [1.5, None, True], 'é': {}}",
      exact: "[1.152921504606847e+18, -0.0]",
      "json again": "{'big': 9223372036854775809, 'float': 1e+20, 'list': [None, True, 'é']}",
    });
  });

  test("displays, and the data beside them", () => {
    expect(seenByPython.values).toMatchObject({ both: "{'a': 1}", "both again": "[1, 2]" });
    expect(Object.keys(seenByPython.displays)).toEqual(["both", "page", "both again"]);
    expect(seenByPython.displays.page["text/html"]).toContain("<b>bold</b>");
  });

  test("records, with nulls, dates, int64, nested lists and non-ASCII text", () => {
    expect(seenByPython.rows).toEqual({
      n: ["int64", "1", "2"],
      id: ["Int64", "9223372036854775807", "<NA>"],
      x: ["float64", "0.5", "nan"],
      ok: ["boolean", "True", "<NA>"],
      when: ["datetime64[ms, UTC]", "2024-07-01 10:00:00.123000+00:00", "NaT"],
      lists: ["object", [[1], []], null],
      città: ["str", "東京 🚀", "nan"],
      point: ["object", { x: 1 }, null],
      none: ["object", null, null],
    });
    expect(seenByPython.empty).toEqual({});
    expect(seenByPython.through.when[1]).toBe("2024-07-01 10:00:00.123456+00:00");
  });

  test("Arrow and reglued tables, with their time zone, categories and index", () => {
    expect(seenByPython.arrow).toEqual(seenByPython.frame);
    expect(seenByPython.again).toEqual(seenByPython.frame);
    expect(seenByPython.arrow.size[0]).toBe("category");
    expect(seenByPython.arrow.when[0]).toBe("datetime64[us, Europe/Oslo]");
    expect(seenByPython.index).toEqual(["key", "a", "b"]);
  });
});

test("a table that is not awaited keeps its place, and is there when the cell ends", () => {
  const order = fromTypeScript.cells[2].outputs.map((o) => o.text ?? o.metadata.scrapbook?.name);
  expect(order.slice(order.indexOf("page"), -4)).toEqual([
    "page",
    "before\n",
    "rows",
    "after\n",
    "empty",
    "arrow",
  ]);
  expect(order.at(-1)).toBe("through");
});

test("papermill passes parameters of every kind to a Cellwire notebook", () => {
  expect(JSON.parse(fromTypeScript.get("parameters"))).toEqual({
    region: REGION,
    limit: 5,
    extra: {
      list: [true, false, null, -1.5e-7],
      big: "bigint 9007199254740993",
      far: "number Infinity",
      ["__proto__"]: "None",
    },
  });
  expect(fromTypeScript.parameters.limit).toBe(5);
  expect(fromTypeScript.metadata.language_info.name).toBe("typescript");
});
