import { beforeAll, expect, test } from "vitest";
import { jsonOf, ownKernel, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();
const countOf = async (code: string, cellId?: string) =>
  (await kernel.execute(code, { cellId })).reply.execution_count;

beforeAll(async () => {
  await run(
    kernel,
    `require("node:v8").setFlagsFromString("--expose-gc");
    const gc = require("node:vm").runInNewContext("gc"), refs = [];
    const watched = (value) => (refs.push(new WeakRef(value)), value);
    const alive = async () => { await new Promise(setImmediate); gc(); return refs.splice(0).map((ref) => !!ref.deref()) }`,
  );
});

test("_ is the last result, and Out has them by number", async () => {
  const first = await countOf("Promise.resolve(20)");
  await kernel.execute("const none = 1");
  await kernel.execute("throw 1");
  await kernel.execute("5", { silent: true });
  await kernel.execute("6", { store_history: false });
  expect(await run(kernel, "_ + 1", "[1].map((_) => _)", "_[0] + 1")).toBe("2");
  expect(await jsonOf(kernel, `[Out[${first}], Out[${first + 1}], Out[${first + 3}]]`)).toEqual([
    20,
    null,
    21,
  ]);
});

test("old results are released, unless they are small data or held elsewhere", async () => {
  const small = await countOf("watched([{ a: 1 }, new Map([[1, 'b']])])");
  const held = await countOf("const big = watched(new Float64Array(1e6)); big");
  const large = await countOf("watched({ rows: Array(1e6).fill(0) })");
  const text = await countOf("'x'.repeat(1e6)");
  await run(kernel, "watched(new (class { #hidden = Array(1e6) })())", "1", "2");
  await run(kernel, "watched(new Uint8Array(1e7))");
  expect(await jsonOf(kernel, "await alive()")).toEqual([true, true, false, false, true]);
  expect(await jsonOf(kernel, `[Out[${small}][0], Out[${held}] === big]`)).toEqual([
    { a: 1 },
    true,
  ]);
  for (const count of [large, text])
    expect((await kernel.execute(`Out[${count}]`)).error?.evalue).toContain("was released");
  await run(kernel, "void Object.values(Out)");
});

test("small results are released too, once there are many", async () => {
  const first = await countOf("'x'.repeat(1e5)");
  await run(kernel, ...Array(45).fill("'x'.repeat(1e5)"));
  expect((await kernel.execute(`Out[${first}]`)).error?.evalue).toContain("was released");
  expect(await run(kernel, `Out[${first + 30}].length`)).toBe("100000");
});

test("a cell that runs again releases its last result", async () => {
  for (const _ of [1, 2]) await countOf("watched(new (class {})())", "again");
  expect(await jsonOf(kernel, "await alive()")).toEqual([false, true]);
});

test("the user's own _ and Out are left alone", async () => {
  const own = await ownKernel();
  writeFiles(own.folder, { "node_modules/dash/index.js": "exports.sum = () => 7" });
  await run(own, "1");
  await own.execute("const _ = JSON.parse('')");
  expect(await run(own, "2", "_")).toBe("2");
  expect(await run(own, "Out = 'mine'", "3", "Out === 'mine'")).toBe("true");
  expect(await run(own, 'import _ from "dash"', "4", "_.sum()")).toBe("7");
  expect(await run(own, "let _ = 5", "6", "_")).toBe("5");
});
