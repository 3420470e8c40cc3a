import { cache, visitor } from "cellwire";
import { loadProgram } from "cellwire/engine";
import { createTestHost } from "cellwire/testing";
import { expect, onTestFinished, test } from "vitest";
import { serve, writeNotebook } from "./visitors.js";

async function textsOf(cells: string[], files = {}) {
  return (await (await serve(cells, files)).visit()).texts();
}

test.each([
  ["redeclaring", ["const n = 1; const get = () => n", "const n: number = n + 1; get()"], ["2"]],
  ["a later cell's name", ["function f() { return later }", "let later = 3; f()"], ["3"]],
  ["await and _", ["await Promise.resolve(4)", "_ + Out[1]"], ["4", "8"]],
  ["typeof before declaring", ["typeof x === 'undefined'", "let x = 1"], ["true"]],
  ["use before declaring", ["x", "let x = 1"], ["x is not defined"]],
  ["a constant", ["const c = 1", "c = 2"], ["Assignment to constant variable 'c'."]],
  [
    "an import",
    ["import { sep } from 'node:path'", "sep = 2"],
    ["Assignment to constant variable 'sep'."],
  ],
  [
    "no function",
    ["const o = {}; const f = 1", "try { o.f() } catch (e) {}; f()"],
    ["f is not a function"],
  ],
  [
    "patterns",
    [
      'let { a, b = 2, ...c } = { a: 1, z: 3 }; [a, b] = [b, a]; JSON.stringify({ a, b, c }) === \'{"a":2,"b":1,"c":{"z":3}}\'',
    ],
    ["true"],
  ],
  [
    "inner names",
    [
      "let a = 1, e = 1, g = 1; function f(e) { { var a = 5 } return a + e + (function g() { return g.length })() } f(2) + a",
    ],
    ["8"],
  ],
  [
    "this",
    ["function self() { return this }; [self(), self``].every((it) => it === undefined)"],
    ["true"],
  ],
  [
    "names and text",
    ["const k = 2; const f = (x) => x * k + f.length; console.log(f.name, String(f))"],
    ["f (x) => x * k + f.length"],
  ],
  [
    "recursion",
    [
      "function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) } console.log(fib.name, fib(10))",
    ],
    ["fib 55"],
  ],
  [
    "loops",
    [
      "let sum = 0; for (let i = 0; i < 5; i++) sum += i; for (var v of [1]) sum += v",
      "sum + globalThis.sum",
    ],
    ["22"],
  ],
  [
    "a global's name",
    [
      "const early = () => typeof fetch",
      "const fetch = [fetch]; console.log(early(), typeof fetch[0], typeof globalThis.fetch)",
    ],
    ["function function function"],
  ],
  [
    "classes and enums",
    [
      "enum E { A = 4 }; class P { static e = E.A }; class Q extends P {}; new Q() instanceof P && Q.e",
    ],
    ["4"],
  ],
  ["an unknown command", ["%nope"], [expect.stringContaining("There is no command %nope")]],
  ["%time", ["%time 1"], [expect.stringContaining("Wall time"), "1"]],
])("a cell means what it does in a kernel: %s", async (_, cells, texts) => {
  expect(await textsOf(cells)).toEqual(texts);
});

test("an error names its cell and line, and ends the run", async () => {
  const { visit } = await serve([
    "const a = { b: 1 };\nfunction f() { return a.b + a.c.d }",
    "f()",
    "1",
  ]);
  const { ok, outputs } = await visit();
  expect(ok).toBe(false);
  expect(outputs).toHaveLength(1);
  expect(outputs[0].traceback.join("\n")).toMatch(
    /2 \| function f.*\n.*\^\n +at f \(In\[1\]:2:33\)\n +at In\[2\]:1:1\b/,
  );
});

test("the cells before a syntax error run", async () => {
  const { outputs } = await await (await serve(["1", "let = ;"])).visit();
  expect(outputs.map(({ type }) => type)).toEqual(["execute_result", "error"]);
  expect(outputs[1].traceback.join()).toContain("In[2]:1:");
});

test("local files are modules: live, circular, awaiting, CommonJS and JSON", async () => {
  const files = {
    "a.ts": `import { b } from "./lib/b"; export let n = await Promise.resolve(1); export function up() { n++ }
      export default function () { return b() } export * from "./lib/b"; export * as all from "./lib/b"; export { b as c }`,
    "lib/b.tsx": `import { n } from "../a.js"; import { join } from "node:path"; export const b = () => join("n", String(n));
      export const tag = <b>{import.meta.filename.slice(-5)}</b>; export default 7`,
    "old.js": `const data = require("./data.json"); exports.next = () => ++data.n`,
    "data.json": `{ "n": 10 }`,
  };
  const cells = [
    `import f, { n, up, tag, all, c } from "./a.ts"; import { next } from "./old.js"; import data from "./data.json"`,
    `up(); console.log(n, f(), c(), String(tag), all.default, next(), require("./old.js").next(), data.n, (await import("./a")).n)`,
  ];
  const { visit, program } = await serve(cells, files);
  for (const visitor of [...(await Promise.all([visit(), visit()])), await visit()])
    expect(visitor.texts()).toEqual(["2 n/2 n/2 <b>b.tsx</b> 7 11 12 12 2"]);
  expect(program.files.size).toBe(4);
});

test("errors in and about local files name their place", async () => {
  const { outputs } = await (
    await serve([`import "./a.ts"`], { "a.ts": "type T = 1;\nnull.x" })
  ).visit();
  expect(outputs[0].traceback.join("\n")).toMatch(/2 \| null\.x[\s\S]*a\.ts:2:6/);
  expect(await textsOf([`import "./gone.ts"`])).toEqual([
    expect.stringContaining("Cannot find the file"),
  ]);
  expect(
    await textsOf([`import "./a.ts"`], {
      "a.ts": `import { x } from "./b"; x`,
      "b.ts": "export {}",
    }),
  ).toEqual(['[cellwire] "./b" has no export named "x".']);
});

test("prompt asks the front end, if it can be asked", async () => {
  const { visit } = await serve([
    "console.log(await prompt('Name?', 'Al'), await prompt('Key', { password: true }))",
  ]);
  const prompt = async ({ message, password }) => (password ? message : "");
  expect((await visit({ prompt })).texts()).toEqual(["Al Key"]);
  expect((await visit()).texts()).toEqual([expect.stringContaining("allows no input")]);
});

test("a file that is no notebook of ours is refused with the cause", async () => {
  const python = writeNotebook(["1"], {}, { kernelspec: { name: "python3", language: "python" } });
  await expect(loadProgram(python)).rejects.toThrow("it is a Python notebook");
  await expect(loadProgram(writeNotebook([], { "app.ipynb": "<html>" }))).rejects.toThrow(
    "it is HTML",
  );
  await expect(loadProgram(`${python}x`)).rejects.toThrow("it does not exist");
});

test("without visitors, cache keeps a value when its cell runs again, but no failure", async () => {
  const host = createTestHost();
  onTestFinished(() => host.close());
  const values = [];
  await expect(cache("n", () => Promise.reject(new Error("no luck")))).rejects.toThrow("no luck");
  for (const n of [1, 2])
    await host.run(async () => void values.push(await cache("n", () => n)), { id: "a" });
  expect([values, visitor()]).toEqual([[1, 1], undefined]);
  await expect(cache("n", 1)).rejects.toThrow("takes a text key and a function");
});
