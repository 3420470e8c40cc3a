/** Packages that we did not write, each at its main job, in a cell and in plain Node. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { jsonOf, run, sharedKernel, writeFiles } from "../kernel/fixture.js";
import { buildSqlite, INSTALL_TIMEOUT, linkPackages } from "../support/packages.js";
import { JOBS } from "./jobs.js";

const kernel = sharedKernel();

beforeAll(() => linkPackages(kernel.folder).then(buildSqlite), INSTALL_TIMEOUT);

async function inPlainNode(code: string) {
  const node = process.env.CELLWIRE_TEST_NODE || process.execPath;
  writeFiles(kernel.folder, { "plain.mjs": code });
  const { stdout } = await promisify(execFile)(node, ["plain.mjs"], { cwd: kernel.folder });
  return JSON.parse(stdout);
}

test.each(JOBS)("$name", async ({ code, data, expected, shown }) => {
  const [plain, cell] = await Promise.all([
    inPlainNode(`${code}\nconsole.log(JSON.stringify(${data}))`),
    kernel.execute(`${code}\nvalue`),
  ]);
  expect(cell.error?.traceback.join("\n")).toBeUndefined();
  expect(plain).toEqual(expected);
  expect(await jsonOf(kernel, data)).toEqual(plain);

  expect(cell.outputs.map(({ type }) => type)).toEqual(["execute_result"]);
  expect(cell.outputs[0]?.content.data).toMatchObject(shown);
  expect(cell.result).not.toContain("[Threw");
  expect(cell.result?.length).toBeLessThan(10_000);
});

test("Arquero reads the functions of a local file", async () => {
  writeFiles(kernel.folder, {
    "query.ts": `import { table } from "arquero";
      const d = [1, 2, 3], large = (d: { v: number }) => d.v > 1;
      export default table({ v: d }).filter(large).filter((d) => d.v !== undefined).array("v")`,
  });
  expect(await jsonOf(kernel, '(await import("./query.ts")).default')).toEqual([2, 3]);
});

test("React renders a local file's JSX, hooks and all", async () => {
  writeFiles(kernel.folder, {
    "react/tsconfig.json": '{ "compilerOptions": { "jsxImportSource": "react" } }',
    "react/count.tsx": `import { useState } from "react";
      const Count = () => <b className="n">{useState(3)[0]}</b>;
      export default <><Count /></>`,
  });
  await run(kernel, 'import page from "./react/count"; import * as server from "react-dom/server"');
  expect(await jsonOf(kernel, "server.renderToString(page)")).toBe('<b class="n">3</b>');
});

test.each([
  'import "leaflet"',
  'import "leaflet/dist/leaflet.css"',
  'import "plotly.js-dist-min"',
  'import { WebGLRenderer } from "three"; new WebGLRenderer()',
])("%s says how to run code in the browser, each time", async (code) => {
  for (const _ of [1, 2])
    expect((await kernel.execute(code)).error?.evalue).toContain("widget({ entry:");
});

test("Plot's continuous legend says what to install where there is no canvas", async () => {
  const { error } = await kernel.execute(`import * as Plot from "@observablehq/plot";
    const bare = (await import("linkedom")).parseHTML("<html></html>").document;
    const create = bare.createElement.bind(bare);
    // What linkedom does without the package, which is installed here.
    bare.createElement = (tag) => (tag === "canvas" ? { getContext: () => null } : create(tag));
    Plot.legend({ document: bare, color: { type: "linear" } })`);
  expect(error?.evalue).toContain("%install canvas");
});
