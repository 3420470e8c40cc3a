/** `thisNotebook()` where no editor is open: `cellwire run`, `cellwire serve` and nbclient. */
import { execFile } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { startKernel } from "../support/kernel.js";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { cliPath } from "../support/scratch.js";
import { folderWith, markdownCell, servedCell, startServe } from "../support/serve.js";

const IMPORTS = `import { view, visitor } from "cellwire"; import { thisNotebook } from "cellwire/notebook";`;
const stale = { output_type: "stream", name: "stdout", text: "stale" };
const folder = realpathSync(
  folderWith({
    "app.ipynb": [
      markdownCell("", { id: undefined, source: ["# Title\n", "Text"], metadata: { tags: ["a"] } }),
      `${IMPORTS} const nb = await thisNotebook();
       console.log(nb.path, JSON.stringify([nb.byTag("a")[0].source, nb.thisCell.id, nb.next().outputs]))`,
      {
        cell_type: "code",
        id: undefined,
        metadata: {},
        execution_count: 9,
        outputs: [stale],
        source: `const own = await thisNotebook();
          view(() => <p>{own.thisCell.execution_count}: {own.next().outputs[0]?.text ?? "not yet"}</p>)`,
      },
      `console.log(visitor()?.url.split("?")[1] ?? "nobody")`,
    ],
  }),
);
const run = (program, args) =>
  promisify(execFile)(program, args, { cwd: folder, env: jupyterEnv() });
const saved = (name) => JSON.parse(readFileSync(join(folder, name), "utf8")).cells;
const textOf = (text) => [text].flat().join("");

test("under run it is the file, with this run's outputs", async () => {
  await run(process.execPath, [cliPath, "run", "app.ipynb", "-o", "run.ipynb"]);
  const [, first, second] = saved("run.ipynb");
  expect(textOf(first.outputs[0].text)).toBe(
    `${join(folder, "app.ipynb")} ["# Title\\nText","c1",[]]\n`,
  );
  expect(textOf(second.outputs[0].data["text/html"])).toContain("2: nobody");
});

test("under serve each visitor's has that visitor's outputs", async () => {
  const [served, browser] = await Promise.all([
    startServe(join(folder, "app.ipynb")),
    launchBrowser(),
  ]);
  onTestFinished(async () => void (await Promise.all([browser.close(), served.stop()])));
  for (const name of ["ada", "bob"]) {
    const page = await browser.newPage();
    await page.goto(`${served.url}?${name}`);
    await expect
      .poll(() => servedCell(page, 1).innerText())
      .toContain('["# Title\\nText","c1",[]]');
    await expect.poll(() => servedCell(page, 2).innerText()).toBe(`2: ${name}`);
  }
});

test("nbclient and a terminal's console are told why not", async () => {
  const execute = "-m nbconvert --to notebook --execute app.ipynb --output nbclient.ipynb";
  await expect(run(pythonPath(), execute.split(" "))).rejects.toThrow("no front end is showing it");
  const kernel = await startKernel();
  onTestFinished(() => kernel.stop());
  const { error } = await kernel.execute(`${IMPORTS} await thisNotebook()`, { allow_stdin: true });
  expect(error.evalue).toContain("as in a console");
});
