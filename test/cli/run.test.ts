import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { readNotebook } from "cellwire/scraps";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { notebookOf } from "../support/lab.js";
import { isAlive } from "../support/processes.js";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { cliPath, scratchFolder } from "../support/scratch.js";

const BUTTON = `import { Button } from "cellwire/controls"; const go = new Button();`;

function project(cells: string[], edit = (_notebook) => {}) {
  const cwd = scratchFolder("run");
  const path = (name: string) => join(cwd, name);
  const notebook = notebookOf(cells);
  edit(notebook);
  fs.writeFileSync(path("in.ipynb"), JSON.stringify(notebook));
  function start(...args: string[]) {
    const child = spawn(process.execPath, [cliPath, "run", ...args], { cwd });
    onTestFinished(() => void child.kill());
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    return { child, ended: once(child, "close").then(([code]) => ({ code, stderr })) };
  }
  const saved = (name = "in.out.ipynb") => JSON.parse(fs.readFileSync(path(name), "utf8"));
  return {
    path,
    start,
    saved,
    run: (...args: string[]) => start("in.ipynb", ...args).ended,
    texts: (name?: string) => saved(name).cells.map(({ outputs = [] }) => outputs.map(textOf)),
    python: (...args: string[]) =>
      promisify(execFile)(pythonPath(), args, { cwd, env: jupyterEnv() }),
  };
}

function textOf({ text, data, ename, evalue }) {
  return [text ?? data?.["text/plain"] ?? `${ename}: ${evalue}`].flat().join("");
}

const tagFirst = ({ cells }) => Object.assign(cells[0].metadata, { tags: ["parameters"] });

test("a run with parameters is valid nbformat, which both scrapbooks read", async () => {
  const job = project(
    [
      `const region = "north", limit = 10;`,
      `import { glue } from "cellwire/scraps"; glue("both", [region, limit]);`,
      `console.log("ok 😀".slice(0, 4)); require("node:child_process").execSync("echo more", { stdio: "inherit" }); setInterval(() => {}, 10); 6 * 7`,
      `import { display } from "cellwire"; import { Slider } from "cellwire/controls";
       console.log("gone"); console.clear(); const size = new Slider({ value: 1 }); size`,
      "size.value = 77;",
      "",
    ],
    (notebook) => {
      tagFirst(notebook);
      // What older front ends, merges and earlier runs leave behind.
      Object.assign(notebook, { nbformat_minor: 2, metadata: {} });
      delete notebook.cells[1].id;
      notebook.cells[3].id = notebook.cells[2].id;
      notebook.cells[5].outputs = [{ output_type: "stream", name: "stdout", text: "old" }];
      notebook.cells.push({ cell_type: "markdown", source: "# End", outputs: [] });
    },
  );
  const before = fs.readFileSync(job.path("in.ipynb"));
  const { code, stderr } = await job.run(
    "-o",
    "runs/a.ipynb",
    "-p",
    "region=south",
    "-p",
    "limit=5",
  );
  expect([code, stderr]).toEqual([0, expect.stringMatching(/\[1\/6\].*\[6\/6\].*Wrote runs/s)]);
  expect(fs.readFileSync(job.path("in.ipynb"))).toEqual(before);
  expect(fs.readdirSync(job.path("runs"))).toEqual(["a.ipynb"]);
  const { cells } = job.saved("runs/a.ipynb");
  expect(cells[1].metadata.tags).toEqual(["injected-parameters"]);
  expect(job.texts("runs/a.ipynb")[3]).toEqual(["ok \ufffd\nmore\n", "42"]);
  expect(cells[4].outputs).toHaveLength(1);
  expect(cells[4].outputs[0].data["text/html"].join("")).toContain('value="77"');
  expect(cells[6].outputs).toEqual([]);

  const ours = await readNotebook(job.path("runs/a.ipynb"));
  expect([ours.parameters, ours.get("both")]).toEqual([
    { region: "south", limit: 5 },
    ["south", 5],
  ]);
  expect(ours.cellTimings[3]).toBeGreaterThanOrEqual(0);
  const check = `import json, nbformat, scrapbook
assert nbformat.validator.isvalid(json.load(open("runs/a.ipynb", encoding="utf-8")))
book = scrapbook.read_notebook("runs/a.ipynb")
print(json.dumps([book.parameters, book.scraps["both"].data, len(book.metrics)]))`;
  const { stdout } = await job.python("-c", check);
  expect(JSON.parse(stdout)).toEqual([{ region: "south", limit: 5 }, ["south", 5], 6]);

  await job.start("runs/a.ipynb", "-o", "b.ipynb", "-p", "limit=6").ended;
  expect(job.saved("b.ipynb").cells).toHaveLength(cells.length);
  expect((await readNotebook(job.path("b.ipynb"))).get("both")).toEqual(["north", 6]);
});

test("-p reads values as papermill does, and JSON too, and text stays text", async () => {
  const hostile = '"; throw 1; // `\\ \n</script>';
  const cases = [
    ["True", true],
    ["false", false],
    ["None", null],
    ["1_000", 1000],
    ["-.5e1", -5],
    ["12345678901234567890", 12345678901234567890n],
    ["0x10", "0x10"],
    ["", ""],
    ["a=b", "a=b"],
    ['"007"', "007"],
    ['[1, {"a": 2}]', [1, { a: 2 }]],
    ["[draft] Sales", "[draft] Sales"],
    [hostile, hostile],
  ];
  const names = cases.map((_, index) => `p${index}`);
  const show = `console.log(JSON.stringify([${names}, rate].map(String)))`;
  const job = project([`let ${names};`, show], tagFirst);
  const flags = cases.flatMap(([text], index) => ["-p", `p${index}=${text}`]);
  const { code, stderr } = await job.run(...flags, "-p", "rate=-inf");
  expect([code, stderr]).toEqual([0, expect.stringContaining('"parameters" has no "rate"')]);
  const values = [...cases.map(([, value]) => value), "-Infinity"];
  expect(JSON.parse(job.texts()[2][0])).toEqual(values.map(String));
  expect(Object.values((await readNotebook(job.path("in.out.ipynb"))).parameters)).toEqual(values);
});

test.each([
  [`throw new RangeError("no")`, "RangeError: no"],
  [`${BUTTON} await go.nextClick()`, "no browser"],
  [`await prompt("Name?")`, "allows no input"],
  ["await new Promise(() => {})", "nothing can settle"],
  ["process.exit(3)", "process.exit(3)"],
  [`await new Promise(setImmediate); process.kill(process.pid, "SIGKILL")`, "ended with SIGKILL"],
])("%s gives exit code 1, and keeps the outputs so far", async (failing, cause) => {
  const job = project(["1", `console.log("before"); ${failing}`, "3"]);
  const { code, stderr } = await job.run();
  expect([code, stderr]).toEqual([1, expect.stringContaining(cause)]);
  expect(job.texts()).toEqual([["1"], ["before\n", expect.stringContaining(cause)], []]);
  const { cells, metadata } = job.saved();
  const statuses = cells.map((cell) => cell.metadata.papermill.status);
  expect(statuses).toEqual(["completed", "failed", "pending"]);
  expect(metadata.papermill.exception).toBe(true);
});

test("a rejection that nothing handles fails the run, and process.exit(0) does not", async () => {
  const [lost, left] = [
    project([`void Promise.reject(new Error("x"))`, "2"]),
    project(["process.exit(0)", "2"]),
  ];
  const ends = await Promise.all([lost.run(), left.run()]);
  expect(ends.map(({ code }) => code)).toEqual([1, 0]);
  expect([lost.texts(), left.texts()]).toEqual([
    [["Error: x"], ["2"]],
    [[], []],
  ]);
});

test("cells that are skipped, may fail or have an unknown type leave the run a success", async () => {
  const job = project([`throw new Error("x")`, "2", "3", "4"], ({ cells }) => {
    cells[0].metadata.tags = ["raises-exception"];
    cells[1].metadata.tags = ["skip-execution"];
    cells[3].cell_type = "Code";
  });
  expect(await job.run()).toEqual({ code: 0, stderr: expect.stringMatching(/Cell 4 .*'Code'/) });
  expect(job.texts()).toEqual([["Error: x"], [], ["3"], []]);
});

test("with no browser, only a wait that holds up a cell is an error, also under nbclient", async () => {
  const job = project([
    `${BUTTON} void new Button().nextClick().then(console.log);`,
    "setTimeout(() => go.click(), 700); await go.nextClick()",
    "await Promise.race([go.nextClick(), new Button().nextClick()])",
  ]);
  const execute = "-m nbconvert --to notebook --execute --allow-errors in.ipynb --output b.ipynb";
  await Promise.all([job.run(), job.python(...execute.split(" "))]);
  const expected = [[], ["1"], [expect.stringMatching(/waits for a Button.*no browser/)]];
  expect([job.texts(), job.texts("b.ipynb")]).toEqual([expected, expected]);
});

test("Ctrl-C ends an endless loop and the cells' children, and saves what there is", async () => {
  const job = project([
    `import { spawn } from "node:child_process"; import { writeFileSync } from "node:fs";
     spawn(process.execPath, ["-e", "setTimeout(() => {}, 60_000)"]).pid`,
    `for (let line = 0; line < 5000; line++) console.log("working"); writeFileSync("ready", ""); for (;;);`,
  ]);
  fs.writeFileSync(job.path("old.ipynb"), "old", { mode: 0o600 });
  fs.symlinkSync("old.ipynb", job.path("in.out.ipynb"));
  const { child, ended } = job.start("in.ipynb");
  await expect.poll(() => fs.existsSync(job.path("ready"))).toBe(true);
  expect(fs.readFileSync(job.path("old.ipynb"), "utf8")).toBe("old");
  child.kill("SIGINT");
  expect((await ended).code).toBe(130);
  const [[pid], last] = job.texts("old.ipynb");
  expect(last).toEqual(["working\n".repeat(5000), "Interrupted: The run was stopped by SIGINT."]);
  expect(fs.statSync(job.path("old.ipynb")).mode & 0o777).toBe(0o600);
  await expect.poll(() => isAlive(Number(pid))).toBe(false);
});

test("what cannot be done is refused before any cell runs", async () => {
  const job = project([`require("node:fs").writeFileSync("ran", "")`]);
  fs.linkSync(job.path("in.ipynb"), job.path("same.ipynb"));
  const python = { ...notebookOf(["1"]), metadata: { language_info: { name: "python" } } };
  fs.writeFileSync(job.path("py.ipynb"), JSON.stringify(python));
  fs.writeFileSync(job.path("cut.ipynb"), '{"cells": [');
  const before = fs.readdirSync(job.path("."));
  for (const [line, code, cause] of [
    ["in.ipynb -o ./in.ipynb", 1, "the notebook that is being run"],
    ["in.ipynb -o same.ipynb", 1, "the notebook that is being run"],
    ["in.ipynb -o py.ipynb/a.html", 1, "is not a folder"],
    ["in.ipynb -o a.pdf", 2, ".ipynb or .html"],
    ["in.ipynb -p limit 5", 2, "name=value"],
    ["in.ipynb -p class=5", 2, "name of a variable"],
    ["in.ipynb -p a;b=5", 2, "name of a variable"],
    ["py.ipynb", 1, "a Python notebook"],
    [".", 1, "it is a folder. Give one"],
    ["cut.ipynb", 1, "truncated"],
    ["absent.ipynb", 1, "does not exist"],
  ]) {
    const { ended } = job.start(...line.split(" "));
    expect(await ended, line).toEqual({ code, stderr: expect.stringContaining(cause) });
  }
  expect(fs.readdirSync(job.path("."))).toEqual(before);
});

test("an address in an output cannot put source or data into the HTML file", async () => {
  const job = project([`<p><img src="keys.ts" /><img src="keys.json" /></p>`]);
  for (const name of ["keys.ts", "keys.json"]) fs.writeFileSync(job.path(name), "hunter2");
  const { code, stderr } = await job.run("-o", "page.html");
  expect([code, stderr]).toEqual([0, expect.stringMatching(/keys\.ts.*keys\.json/s)]);
  expect(fs.readFileSync(job.path("page.html"), "utf8")).not.toContain(btoa("hunter2"));
});

test("icons and sound are put into the HTML file, from outputs and from Markdown", async () => {
  const job = project(
    [`<p><img src="a.ico" /><img src="b.PNG" /><audio src="c.flac" /></p>`],
    ({ cells }) => cells.push({ cell_type: "markdown", source: "![](a.ico) ![](d.bmp)" }),
  );
  for (const name of ["a.ico", "b.PNG", "c.flac", "d.bmp"]) fs.writeFileSync(job.path(name), name);
  await job.run("-o", "page.html");
  const sources = fs
    .readFileSync(job.path("page.html"), "utf8")
    .matchAll(/src="data:(.*?);base64,(.*?)"/g);
  expect([...sources].map(([, type, data]) => `${atob(data)} ${type}`)).toEqual([
    "a.ico image/x-icon",
    "b.PNG image/png",
    "c.flac audio/flac",
    "a.ico image/x-icon",
    "d.bmp image/bmp",
  ]);
});

test("an HTML file shows all by itself, and holds no code", async () => {
  const dot = (size) => `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="4"/>`;
  const job = project(
    [
      `import { app, bridge, html } from "cellwire"; import { Slider, Tabs } from "cellwire/controls";
       const secretName = app.get("/dot", (c) => c.body('${dot(7)}', 200, { "content-type": "image/svg+xml" }));
       const size = new Slider({ label: "Size" }); console.log("<b>text</b>");
       <div>{size}<img src="/dot" /><img src="/absent.png" />{new Tabs({ A: "one", B: "two" })}</div>`,
      `size.value = 33; await bridge.loadScript("/library.js"); html\`<p id="drawn"></p><script>drawn.append(word)</script>\``,
      `import { display } from "cellwire"; import { Chart } from "cellwire/controls";
       const spec = { data: { values: [{ x: 1 }] }, mark: "point", encoding: { x: { field: "x" } } };
       display(new Chart({ spec })); spec`,
      `throw new Error("at the end")`,
    ],
    ({ cells }) => cells.unshift({ cell_type: "markdown", source: "# Report\n![](a%20b.svg)" }),
  );
  fs.writeFileSync(job.path("a b.svg"), dot(5));
  fs.writeFileSync(job.path("library.js"), `var word = "</script> drawn"`);
  const { code, stderr } = await job.run("-o", "out/page.html");
  expect([code, stderr]).toEqual([1, expect.stringContaining("goes without /absent.png")]);
  expect(fs.readFileSync(job.path("out/page.html"), "utf8")).not.toContain("secretName");

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const asked = [];
  page.on("request", (request) => asked.push(request.url().split("/").at(-1)));
  await page.goto(pathToFileURL(job.path("out/page.html")).href);
  expect(asked).toEqual(["page.html", "absent.png"]);
  const widths = await page.locator("img").evaluateAll((all) => all.map((img) => img.naturalWidth));
  const chart = expect.toSatisfy((width) => width > 20);
  expect(widths).toEqual([5, 7, 0, chart, chart]);
  expect([await page.title(), await page.getByRole("slider").inputValue()]).toEqual([
    "Report",
    "33",
  ]);
  expect(await page.locator("body").innerText()).toMatch(
    /<b>text<\/b>.*<\/script> drawn.*at the end/s,
  );
  expect(await page.locator("body").textContent()).not.toContain("Inactive");
  await page.getByRole("tab", { name: "B" }).click();
  expect(await page.getByRole("tabpanel").innerText()).toBe("two");
  await page.keyboard.press("ArrowLeft");
  expect(await page.getByRole("tabpanel").innerText()).toBe("one");
});
