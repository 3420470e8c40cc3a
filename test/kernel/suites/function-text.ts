import { expect, test } from "vitest";
import { jsonOf, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

/** Each is laid out as the compiler lays it out, white space aside. */
const FUNCTIONS = [
  "(d) => d.v > 1",
  "(d) => ({ v: d.v })",
  "(d) => (e) => [d].map((f) => f + e)",
  "(d) => d.v !== undefined",
  "(outer, { v: list }) => outer + list",
  "function() { for (let i = 0; i < 3; i++) while (i) break; }",
  "async (d) => await d + await (d || 1)",
  "async function* () { for await (const d of []) yield await d; }",
  'async () => (await import("node:os")).EOL + import.meta.url',
  "class { m(n) { return n && this.m(n - 1); } }",
  '() => "/* a */ /*cellwire*/"',
];
const squeezed = (text: string) => text.replace(/\s+/g, "");

test("a function's text is what was written, in a cell and in a file", async () => {
  const source = `const outer = 1, list = { map: (f) => f };
    export const texts = [${FUNCTIONS.map((text) => `list.map(${text})`)}].map(String);
    function down(n: number): number { return n && down(n - 1); }
    texts.push(down.toString(), Function.prototype.toString.call(down));`;
  const down = "function down(n) { return n && down(n - 1); }";
  writeFiles(kernel.folder, { "texts.ts": source });
  for (const cell of [source, 'import { texts } from "./texts.ts"']) {
    await run(kernel, cell);
    expect((await jsonOf(kernel, "texts")).map(squeezed)).toEqual(
      [...FUNCTIONS, down, down].map(squeezed),
    );
  }
});

test("a function's text runs in a worker, and through new Function", async () => {
  await run(
    kernel,
    `import { once } from "node:events"; import { Worker } from "node:worker_threads";
    function fib(n: number): number { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
    async function work() {
      const { parentPort } = await import("node:worker_threads");
      for (const n of [10]) parentPort.postMessage(fib(await n));
    }
    const [sent] = await once(new Worker(fib + ";(" + work + ")()", { eval: true }), "message")`,
  );
  expect(await jsonOf(kernel, '[sent, new Function("return " + fib)()(10)]')).toEqual([55, 55]);
});

test("inner names that hide outer ones keep their names and their meanings", async () => {
  await run(
    kernel,
    `const step = 1, size = 2;
    function named() { const step = () => {}; function size() {} return [step.name, size.name] }
    function nested(step) { const step2 = 5; { const step = 7; return { step, step2 } } }
    function block() { { function step() { return 3 } return step() } }
    function tagged(jsx) { enum size { One = 1 } return String(<b>{jsx}{size.One}</b>) }`,
  );
  expect(await jsonOf(kernel, "[named(), nested(0), block(), tagged(4)]")).toEqual([
    ["step", "size"],
    { step: 7, step2: 5 },
    3,
    "<b>41</b>",
  ]);
});

test("native functions still look native", async () => {
  expect(await jsonOf(kernel, "[Math.max, Function.prototype.toString].map(String)")).toEqual([
    "function max() { [native code] }",
    expect.stringContaining("[native code]"),
  ]);
});

test("what ties a promise or a timer to its cell is not printed", async () => {
  const { stdout } = await kernel.execute(
    "console.log(Promise.resolve(3), [new Promise(() => {})], { a: (async () => 1)() })",
  );
  expect(stdout).toBe("Promise { 3 } [ Promise { <pending> } ] { a: Promise { 1 } }\n");
  expect(await run(kernel, "[Promise.resolve(3)]")).toBe("[ Promise { 3 } ]");
  const deep = await kernel.execute(
    "console.dir([setTimeout(() => {}), Promise.resolve()], { depth: 6 })",
  );
  expect(deep.stdout).toContain("Timeout");
  expect(deep.stdout).not.toContain("CellRun");
});
