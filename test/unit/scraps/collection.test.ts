import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { render } from "cellwire";
import { readNotebooks } from "cellwire/scraps";
import { expect, test } from "vitest";
import { checkout } from "../../support/scratch.js";
import { cell, folderOf, notebookText, scrap, shown, withOutputs } from "./notebooks.js";

const run = (alpha, ...outputs) =>
  notebookText([cell(outputs)], { papermill: { parameters: { alpha } } });

const runs = () =>
  folderOf({
    "b.IPYNB": run(2, scrap("score", 0.7)),
    "a.ipynb": run(1, scrap("score", 0.5), scrap("note", "first", "text")),
    "old/a.ipynb": run(3, scrap("score", 0.9), scrap("model", "x", "pickle")),
    "broken.ipynb": '{"cells": [',
    ".ipynb_checkpoints/a-checkpoint.ipynb": run(0),
    "old/.ipynb_checkpoints/a-checkpoint.ipynb": run(0),
    "._a.ipynb": "\0",
    "notes.txt": "",
  });

test("a folder is read by notebook and merged, without its checkpoints", async () => {
  const { notebooks, scraps } = await readNotebooks(runs());
  expect([...notebooks.keys()]).toEqual(["a", "b", "old/a"]);
  expect(notebooks.get("b").get("score")).toBe(0.7);
  expect([scraps.get("score").data, scraps.get("note").data]).toEqual([0.9, "first"]);
});

test("broken files and scraps are named", async () => {
  const folder = runs();
  expect((await readNotebooks(folder)).problems).toEqual([
    { path: join(folder, "broken.ipynb"), message: expect.stringMatching(/broken.*truncated/) },
    { path: join(folder, "old/a.ipynb"), scrap: "model", message: expect.stringMatching(/pickle/) },
  ]);
  await expect(readNotebooks(join(folder, "none"))).rejects.toThrow("does not exist");
  await expect(readNotebooks(join(folder, "a.ipynb"))).rejects.toThrow("not a folder");
});

test("links are followed once, and a dead one is named", async () => {
  const folder = folderOf({ "in/a.ipynb": run(1) });
  symlinkSync(folder, join(folder, "in/loop"));
  symlinkSync(join(folder, "in"), join(folder, "latest"));
  symlinkSync(folderOf({ "b.ipynb": run(2) }), join(folder, "out"));
  symlinkSync(join(folder, "none"), join(folder, "dead.ipynb"));
  const { notebooks, problems } = await readNotebooks(folder);
  expect([...notebooks.keys()]).toEqual(["in/a", "out/b"]);
  expect(problems.map(({ path }) => path)).toEqual([join(folder, "dead.ipynb")]);
});

test("a filter narrows the notebooks, the merged scraps and the table", async () => {
  const early = (await readNotebooks(runs())).filter((notebook) => notebook.parameters.alpha < 3);
  expect(early.scraps.get("score").data).toBe(0.7);
  expect(early.table()).toStrictEqual([
    { notebook: "a", alpha: 1, score: 0.5, note: "first" },
    { notebook: "b", alpha: 2, score: 0.7 },
  ]);
});

test("options choose what is kept, and follow the progress", async () => {
  const steps = [];
  const collection = await readNotebooks(runs(), {
    names: ["note"],
    filter: (_, key) => key !== "b",
    onProgress: (done, total) => steps.push(`${done}/${total}`),
  });
  expect([...collection.notebooks.keys()]).toEqual(["a", "old/a"]);
  expect([...collection.scraps.keys()]).toEqual(["note"]);
  expect(steps).toEqual(["1/4", "2/4", "3/4", "4/4"]);
});

test("no column of the table hides another", async () => {
  const content = run(1, scrap("alpha", 2), scrap("notebook", 3), scrap("__proto__", 4));
  const [row] = (await readNotebooks(folderOf({ "a.ipynb": content }))).table();
  expect(Object.entries(row)).toEqual([
    ["notebook", "a"],
    ["alpha (parameter)", 1],
    ["alpha", 2],
    ["notebook (scrap)", 3],
    ["__proto__", 4],
  ]);
});

test("the report shows displays as they are, and all else as text", async () => {
  const outputs = [
    scrap("<i>", "<script>", "text"),
    shown("page", { "text/html": "<b>bold</b>" }),
    shown("plot", { "image/png": 'AAAA"\n' }),
  ];
  const collection = await readNotebooks(
    folderOf({ "a&b.ipynb": run(1, ...outputs), "c.ipynb": "" }),
  );
  const html = (await render(collection.report()))["text/html"];
  for (const part of [
    "a&amp;b",
    "alpha = 1",
    "&lt;i&gt;",
    "&lt;script&gt;",
    "<b>bold</b>",
    "c.ipynb: it is empty",
  ]) {
    expect(html).toContain(part);
  }
  expect(html).toContain('src="data:image/png;base64,AAAA&quot;"');
  expect(String(collection.report({ names: ["plot"] }))).toMatch(
    /alpha = 1\n {2}plot: \(image\/png\)$/,
  );
});

test("a collection or a notebook shows as a short summary", async () => {
  const collection = await readNotebooks(folderOf({ "a.ipynb": run(1, scrap("score", 0.5)) }));
  expect(render(collection)).toEqual({ "text/plain": "a\nalpha = 1\n  score: 0.5" });
  expect(render(collection.notebooks.get("a"))["text/plain"]).toMatch(/a\.ipynb\nalpha = 1\n/);
});

test("cells are read when asked for, unless the file has changed", async () => {
  const folder = runs();
  const { notebooks } = await readNotebooks(folder);
  expect(notebooks.get("a").cells[0].outputs).toHaveLength(2);
  expect(notebooks.get("a").metadata.papermill.parameters).toEqual({ alpha: 1 });
  writeFileSync(join(folder, "b.IPYNB"), run(5));
  expect(() => notebooks.get("b").cells).toThrow("has changed");
});

test("a plain script reads a folder that is larger than its whole heap", () => {
  const content = withOutputs(
    { data: { "image/png": "A".repeat(2e6) } },
    scrap("note", { text: "long enough to be a slice of the file", n: "<<NaN>>" }),
  );
  const folder = folderOf(
    Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`${n}.ipynb`, content])),
  );
  const script = `import { readNotebooks } from "cellwire/scraps";
    const { notebooks } = await readNotebooks(process.argv[1]);
    for (let turn = 0; turn < 2; turn++) { gc(); await new Promise(setImmediate); }
    const { heapUsed, external } = process.memoryUsage();
    console.log(JSON.stringify([notebooks.size, heapUsed + external]));`;
  const flags = ["--max-old-space-size=40", "--expose-gc", "--input-type=module"];
  const printed = execFileSync(process.execPath, [...flags, "-e", script, folder], {
    cwd: checkout,
  });
  const [size, bytes] = JSON.parse(String(printed));
  expect(size).toBe(40);
  expect(bytes).toBeLessThan((40 * content.length) / 4);
});
