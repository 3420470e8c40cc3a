import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { notebookOf } from "../support/lab.js";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { scratchFolder } from "../support/scratch.js";
import { COUNTER, COUNTER_CLASS, IMPORTS, savedHtml } from "./shared.js";

const CELLS = [
  COUNTER,
  `${IMPORTS}${COUNTER_CLASS} const counter = new Counter(); counter`,
  `await swap("span", "unseen"); await bridge.addClass("#absent", "x"); counter.count.value = 7;`,
];

test.each([
  ["nbclient", "-m nbconvert --to notebook --execute in.ipynb --output out.ipynb"],
  ["papermill", "-m papermill in.ipynb out.ipynb"],
])("%s finishes, with outputs that are current and readable", async (_name, command) => {
  const cwd = scratchFolder("headless");
  const python = (line) =>
    promisify(execFile)(pythonPath(), line.split(" "), { cwd, env: jupyterEnv() });
  writeFileSync(join(cwd, "in.ipynb"), JSON.stringify(notebookOf(CELLS)));
  await python(command);
  const saved = readFileSync(join(cwd, "out.ipynb"), "utf8");
  expect(savedHtml(JSON.parse(saved), 1)).toContain("Count: 7");
  // The runtime alone is ten times as large.
  expect(saved.length).toBeLessThan(10_000);
  const { stdout } = await python("-m nbconvert --to html --stdout out.ipynb");
  expect(stdout).toContain("Count: 7");
});

test("nbclient saves a chart as a picture of its last data", async () => {
  const cwd = scratchFolder("headless");
  const cells = [
    `import { signal } from "cellwire"; import { Chart } from "cellwire/controls";
    const values = signal([{ city: "Oslo" }]);
    new Chart({ spec: () => ({ data: { values: values.value }, mark: "tick", encoding: { x: { field: "city" } } }) })`,
    `values.value = [{ city: "Lima" }];`,
  ];
  writeFileSync(join(cwd, "in.ipynb"), JSON.stringify(notebookOf(cells)));
  const command = "-m nbconvert --to notebook --execute in.ipynb --output out.ipynb";
  await promisify(execFile)(pythonPath(), command.split(" "), { cwd, env: jupyterEnv() });
  const saved = readFileSync(join(cwd, "out.ipynb"), "utf8");
  const [, picture] = /svg\+xml;base64,([^"]+)/.exec(savedHtml(JSON.parse(saved), 0));
  expect(atob(picture)).toContain(">Lima</text>");
  expect(saved.length).toBeLessThan(10_000);
});
