/** Each way in which the two loaders must differ, and the words of the manual that say so. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ownKernel, writeFiles } from "../../kernel/fixture.js";
import { checkout } from "../../support/scratch.js";

const manual = readFileSync(join(checkout, "docs/visitors.md"), "utf8");
const rows =
  /^## Where cells differ.*?(?=^## )/ms
    .exec(manual)?.[0]
    .match(/^\| .*/gm)
    ?.slice(1) ?? [];

const FILES = {
  "reads.ts": "export const read = () => typeof globalThis.base",
  "edited.ts": "export default 1",
  "clock.cjs": "module.exports = (tick) => setInterval(tick, 1)",
  "counts.ts": "export default {}",
  "node_modules/loads/index.js": "module.exports = (path) => import(path)",
};
const pause = "await new Promise((resolve) => setTimeout(resolve, 20))";

/** The start of a row in the manual, some cells, and the last one's result with each loader. */
const DIFFERENCES: [string, string[], node: string, visitor: string][] = [
  [
    "A cell's variable, read by",
    [
      "var base = 1",
      'import { read } from "./reads.ts"; [read(), new Function("return typeof base")()].join()',
    ],
    "number,number",
    "undefined,undefined",
  ],
  [
    "A local file that is edited",
    [
      'import "./edited.ts"; require("fs").writeFileSync("edited.ts", "export default 22")',
      '(await import("./edited.ts")).default',
    ],
    "22",
    "1",
  ],
  [
    "A local file that a package loads",
    [
      'import own from "./counts.ts"; import load from "loads"; own === (await load(import.meta.resolve("./counts.ts"))).default',
    ],
    "true",
    "false",
  ],
  [
    "Timers and listeners of a local CommonJS file",
    [
      'let ticks = 0; require("./clock.cjs")(() => ticks++)',
      `const before = ticks; ${pause}; ticks > before`,
    ],
    "true",
    "false",
  ],
  [
    "A function that is passed as a value",
    ['require("util").types.isAsyncFunction(async () => String(1))'],
    "true",
    "false",
  ],
];

test.each(DIFFERENCES)("%s", async (_, cells, ...expected) => {
  const results = [];
  for (const loader of ["node", "visitor"]) {
    vi.stubEnv("CELLWIRE_TEST_LOADER", loader);
    const kernel = await ownKernel();
    writeFiles(kernel.folder, FILES);
    let result: string | undefined;
    for (const cell of cells) ({ result } = await kernel.execute(cell, { cellId: "one" }));
    results.push(result?.replaceAll("'", ""));
  }
  expect(results).toEqual(expected);
});

test("the manual lists these differences, and no other", () => {
  expect(rows).toEqual(DIFFERENCES.map(([start]) => expect.stringContaining(`| ${start}`)));
});
