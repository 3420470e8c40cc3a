import { pathToFileURL } from "node:url";
import { readNotebook } from "cellwire/scraps";
import { expect, test } from "vitest";
import { cell, fileOf, notebookText, scrap, shown, withOutputs } from "./notebooks.js";

const read = (...outputs) => readNotebook(fileOf(withOutputs(...outputs)));
const html = { "text/html": "<b>1</b>" };

test("scraps come in order, and the last of a name wins", async () => {
  const notebook = await read(scrap("b", 1), scrap("10", "x", "text"), scrap("b", [2]));
  expect([...notebook.scraps.values()]).toStrictEqual([
    { name: "b", data: [2], encoder: "json", display: undefined },
    { name: "10", data: "x", encoder: "text", display: undefined },
  ]);
  expect(notebook.get("b")).toEqual([2]);
  expect(() => notebook.get("c")).toThrow(/run\.ipynb has no scrap "c". It has: b, 10/);
});

test("a scrap glued with a display keeps its data", async () => {
  const stream = { output_type: "stream", name: "stderr", text: "warning" };
  const notebook = await read(scrap("a", 1), stream, shown("a", html));
  expect(notebook.scraps.get("a")).toEqual({
    name: "a",
    data: 1,
    encoder: "json",
    display: { data: html, metadata: {} },
  });
});

test("a later scrap inherits neither data nor display", async () => {
  const cells = [
    cell([scrap("a", 1), shown("a", html), scrap("a", 2), scrap("b", 1), shown("b", html)]),
    cell([scrap("c", 1), shown("c", html), shown("c", html), scrap("d", 1)]),
    cell([shown("d", html)]),
  ];
  const { scraps } = await readNotebook(fileOf(notebookText(cells)));
  expect([...scraps.values()].map((s) => [s.name, s.data, s.encoder, !!s.display])).toEqual([
    ["a", 2, "json", false],
    ["b", 1, "json", true],
    ["c", undefined, "display", true],
    ["d", undefined, "display", true],
  ]);
});

test("cells, metadata, the version, parameters and timings", async () => {
  const execution = {
    "iopub.execute_input": "2024-01-01T00:00:00.000000Z",
    "shell.execute_reply": "2024-01-01T00:00:02.500000Z",
  };
  const cells = [
    { cell_type: "markdown", source: ["# A\n", "b"], metadata: { papermill: { duration: 9 } } },
    cell([{ output_type: "stream", name: "stdout", text: ["1\n", "2\n"] }], {
      metadata: { papermill: { duration: 0.25 } },
    }),
    cell([], { metadata: { execution } }),
    cell([]),
  ];
  const metadata = { papermill: { parameters: { alpha: 0.1 } } };
  const notebook = await readNotebook(pathToFileURL(fileOf(notebookText(cells, metadata))));
  expect(notebook.cells[0].source).toBe("# A\nb");
  expect(notebook.cells[1].outputs[0].text).toBe("1\n2\n");
  expect(notebook.metadata).toEqual(metadata);
  expect([notebook.nbformat, notebook.nbformatMinor]).toEqual([4, 4]);
  expect(notebook.parameters).toEqual({ alpha: 0.1 });
  expect(notebook.cellTimings).toEqual([null, 0.25, 2.5, null]);
});

test("papermill's older records and displays are scraps", async () => {
  const notebook = await read(
    { data: { "application/papermill.record+json": { a: [1], b: "text", c: null } } },
    { data: html, metadata: { papermill: { name: "plot" } } },
  );
  expect(["a", "b", "c"].map((name) => notebook.get(name))).toEqual([[1], "text", null]);
  expect(notebook.scraps.get("plot").display).toEqual({ data: html, metadata: {} });
});

test.each([
  ["an unknown encoder", scrap("bad", "x", "pickle"), 'encoder "pickle" is unknown'],
  ["an encoder named like a method", scrap("bad", "x", "constructor"), "is unknown"],
  ["broken Parquet", scrap("bad", "bm90IHBhcnF1ZXQ=", "pandas"), "pandas encoder failed"],
  ["a later payload version", scrap("bad", 1, "json", 2), "payload version 2"],
  ["no data", scrap("bad", null), "has no data"],
])("a scrap with %s is reported by name and hides no other", async (_, bad, cause) => {
  const notebook = await read(scrap("a", 1), scrap("bad", "stale"), bad, scrap("z", 2));
  expect([notebook.get("a"), notebook.get("z")]).toEqual([1, 2]);
  expect(notebook.scraps.get("bad").data).toBeUndefined();
  expect(notebook.problems).toEqual([
    { path: notebook.path, scrap: "bad", message: expect.stringContaining(cause) },
  ]);
  expect(() => notebook.get("bad")).toThrow(notebook.problems[0].message);
});

test("the json encoder parses a stored string again, as Python's does", async () => {
  const stored = ['{"a": NaN}', "12", '"12"', "plain words", "[1,", "9007199254740993"];
  const { scraps } = await read(...stored.map((data) => scrap(data, data)));
  expect([...scraps.values()].map(({ data }) => data)).toEqual([
    { a: Number.NaN },
    12,
    "12",
    "plain words",
    "[1,",
    9007199254740993n,
  ]);
});

test("__proto__ is an ordinary name and an ordinary key", async () => {
  const notebook = await read(scrap("__proto__", { ["__proto__"]: "<<NaN>>" }));
  expect(Object.entries(notebook.get("__proto__"))).toEqual([["__proto__", Number.NaN]]);
});
