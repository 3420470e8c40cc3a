import { describe, expect, test } from "vitest";
import { jsonOf, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

describe("a cell's result", () => {
  test.each([
    ["const n: number = 20; n + 22", "42"],
    ["await Promise.resolve(7)", "7"],
    ["Promise.resolve(8)", "8"],
    ["1, 2", "2"],
    ["-1", "-1"],
    ["Math.abs(1); 1 === 1; // folded", "true"],
    ["Math.abs(1)\nInfinity", "Infinity"],
    ["const t = `a;b`; !0", "true"],
    ["const p = <p>it's</p>; !1", "false"],
    ["Math.abs(1); void 0", undefined],
    ["let typed: number", undefined],
    ["5; // a comment", "5"],
    ["const quiet = 1", undefined],
    ["if (true) { 1 }", undefined],
    ["", undefined],
    ["{ a: 1, b: [2] }", "{ a: 1, b: [ 2 ] }"],
    ["// first\n{ a: 1 };", "{ a: 1 }"],
    ["const low = 1, high = 2\n{ low, high }", "{ low: 1, high: 2 }"],
    ["function one() { return 1 }\n{\n  a: one(),\n};", "{ a: 1 }"],
    ["{ if (Math) { Math.abs(1) } }", undefined],
    ["if (false)\n{ absent }", undefined],
    ["function empty(): void\n{\n}", undefined],
    ["function typed(\n  a,\n): { a: 1 }\n{ a }", undefined],
    ["const lines = `\n{ a }`; if (lines !== '\\n{ a }') { throw 1 }", undefined],
    ["#!/usr/bin/env node\n1", "1"],
    ["{ const inner = 1; void inner }", undefined],
    ["const id = <T>(x: T) => x; id(<number>3)", "3"],
    ["export const shared = 4; export function twice() { return 2 * shared }; twice()", "8"],
    ["export default 6 * 7", "42"],
    ["export default { a: 1, b: 2 }", "{ a: 1, b: 2 }"],
    ["export default function () {}\n[1].length", "1"],
    ["export default function named() { return 3 }; named()", "3"],
    ["const listed = 9; listed; export { listed }", "9"],
    ["enum Colour { Red, Green }", undefined],
    ["namespace Space { export const x = 1 }", undefined],
    ["interface Shape { a: 1 }\ntype Alias = Shape\ndeclare const later: Alias", undefined],
    ['import type { Nothing } from "not-installed"; import { type Stats } from "node:fs"; 1', "1"],
    ["using held = { [Symbol.dispose]() {} }; 12", "12"],
  ])("%j shows %s", async (code, result) => {
    expect(await run(kernel, code)).toBe(result);
  });

  test("an assigned promise is not awaited", async () => {
    await run(kernel, "let pending; pending = new Promise(() => {})");
    expect(await run(kernel, "pending instanceof Promise")).toBe("true");
  });

  test("a thenable that is no promise is not run", async () => {
    await run(kernel, "let ran = false; ({ then(resolve) { ran = true; resolve() } })");
    expect(await jsonOf(kernel, "ran")).toBe(false);
  });

  test("carries the execution count", async () => {
    const { reply, outputs } = await kernel.execute("1");
    expect(outputs[0]?.content.execution_count).toBe(reply.execution_count);
  });
});

describe("declarations", () => {
  const kinds = [
    "const v = 1",
    "let v = 1",
    "var v = 1",
    "function v() {}",
    "class v {}",
    "enum v { A }",
    'import v from "node:os"',
  ];
  test.each(kinds)("%s can replace any other kind, and be replaced", async (kind) => {
    for (const other of kinds) await run(kernel, other, kind);
    expect(await run(kernel, "let v = 5", "++v")).toBe("6");
  });

  test("older functions see a new value, and a name declared later", async () => {
    await run(
      kernel,
      "const rate = 1; const total = () => rate + bonus",
      "const rate = 10, bonus = 5",
    );
    expect(await run(kernel, "total()")).toBe("15");
  });

  test("a recursive function calls its replacement", async () => {
    await run(kernel, "function down(n) { return n ? down(n - 1) : 0 }");
    expect(
      await run(
        kernel,
        "let calls = 0; const plain = down; down = (n) => (calls++, plain(n)); down(3); calls",
      ),
    ).toBe("4");
  });

  test("a constant stays constant", async () => {
    await run(kernel, "const fixed = 1");
    expect((await kernel.execute("fixed = 2")).error?.evalue).toBe(
      "Assignment to constant variable 'fixed'.",
    );
  });

  test("one that throws leaves the old value, or no variable", async () => {
    await run(kernel, "const kept = 1");
    await kernel.execute("const kept = JSON.parse('')");
    await kernel.execute("const never = JSON.parse('')");
    expect(await run(kernel, "kept")).toBe("1");
    expect((await kernel.execute("never")).error?.ename).toBe("ReferenceError");
  });

  test("an enum run again loses its old members", async () => {
    await run(kernel, "enum Size { S, M }", "enum Size { L }");
    expect(await jsonOf(kernel, "Size")).toEqual({ 0: "L", L: 0 });
  });

  test("a name of Node's is shadowed for cells alone", async () => {
    await run(kernel, "const Response = 1; class Map { mine = 2 }; let process = 3");
    expect(
      await jsonOf(kernel, "[Response, new Map().mine, process, typeof globalThis.Response]"),
    ).toEqual([1, 2, 3, "function"]);
    await run(kernel, "const { Response, Map, process } = globalThis");
  });

  test("a name such as window does not tell libraries that they are in a browser", async () => {
    await run(
      kernel,
      "let window = 0; for (const i of [1, 2]) window += i; const { document } = { document: 4 }",
      "const module = 5, early = () => location",
      "const location = 6",
    );
    const seenOutside = '(0, eval)("[typeof window, typeof document, typeof self]")';
    expect(await jsonOf(kernel, seenOutside)).toEqual(Array(3).fill("undefined"));
    expect(await jsonOf(kernel, "[window, document, module, early()]")).toEqual([3, 4, 5, 6]);
  });

  test("a loop that throws keeps what it had done, and functions see it change", async () => {
    await kernel.execute(
      "let sum = 0; for (let i = 1; ; i++) { sum += i / 2; if (i === 4) throw 1 }",
    );
    expect(await run(kernel, "sum")).toBe("5");
    await run(
      kernel,
      "const peek = () => sum",
      "const seen = []; for (const i of [1, 2]) { sum = i; seen.push(peek()) }",
    );
    expect(await jsonOf(kernel, "seen")).toEqual([1, 2]);
  });

  test("eval sees the cells' variables", async () => {
    await run(kernel, "const tenfold = 10");
    expect(await run(kernel, 'const by = 2; ((local) => eval("tenfold * by + local"))(1)')).toBe(
      "21",
    );
  });

  test("functions and objects are what they were written as, wherever they are passed", async () => {
    await run(
      kernel,
      `function said() { return String(1) } const arrow = () => String(2), list = [said, arrow];
      function Old() { this.made = String(3) } class Base { name() { return String(this.id) } }
      class Sub extends Base { id = 4; name() { return super.name() + "!" } }
      const object = { said, method() { return String(this === object) }, key: () => String(5) }`,
    );
    const facts = `[list[0] === said, list.includes(arrow), object.said === said, new Old().constructor === Old,
      new Sub().name(), Base.prototype.name.call({ id: 6 }), object.method(), object.key.name, list[1].name, Object.keys(new Sub())]`;
    expect(await jsonOf(kernel, facts)).toEqual([
      true,
      true,
      true,
      true,
      "4!",
      "6",
      "true",
      "key",
      "arrow",
      ["id"],
    ]);
    expect(await run(kernel, "({ arrow, key: object.key })")).toBe(
      "{ arrow: [Function: arrow], key: [Function: key] }",
    );
  });

  test("a function's text runs outside the kernel", async () => {
    await run(
      kernel,
      "async function count(n) { let c = 0; while (c < n) c += await 1; return c }",
    );
    expect(await run(kernel, 'require("node:vm").runInNewContext(count + "; count(3)")')).toBe("3");
  });
});

describe("JSX and decorators", () => {
  test.each([
    "const who = 'a<b'\n<p>{who}</p>",
    "const who = 'a<b' // note\n  <p>\n{who}\n</p>",
    "let who\nwho = 'a<b'\n<><p>{who}</p></>",
  ])("a tag after a line with no semicolon is the result: %j", async (code) => {
    await run(kernel, `${code}.toString().length`);
    expect(await run(kernel, `${code}.toString() === "<p>a&lt;b</p>"`)).toBe("true");
  });

  test("a tag inside a template is left alone", async () => {
    await run(kernel, "const text = `a\n<b>`\n<i />");
    expect(await jsonOf(kernel, "text")).toBe("a\n<b>");
  });

  test("the user's names and the compiler's helpers do not meet", async () => {
    await run(
      kernel,
      "const jsx = 1, Fragment = 2, _init = 3, __publicField = 4, _a = 5",
      "const double = () => (n) => n * 2; class One { @double x = 1; view = () => <>{this.x}</> }",
      "const triple = () => (n) => n * 3; class Two { @triple x = 1; _init = jsx; view = () => <b /> }",
    );
    const found =
      "[jsx, Fragment, _init, __publicField, _a, String(new One().view()), new Two().x, new Two()._init]";
    expect(await jsonOf(kernel, found)).toEqual([1, 2, 3, 4, 5, "2", 3, 1]);
  });

  test("a decorated class has its name and metadata, and shows no result", async () => {
    const cell = `const mark = (_, { name, metadata }) => { metadata[name] = true };
      @mark class Shop { static open = 1; @mark buy() { return Shop.open } @mark accessor size = 2 }`;
    expect(await run(kernel, cell)).toBeUndefined();
    expect(await jsonOf(kernel, "[Shop.name, Shop[Symbol.metadata], new Shop().buy()]")).toEqual([
      "Shop",
      { Shop: true, buy: true, size: true },
      1,
    ]);
  });
});

test("a control is shown though the browser that it waits for never comes", async () => {
  const code = `new (await import("cellwire/controls")).Slider({ label: "Alone" })`;
  const { outputs } = await kernel.execute(code, { allow_stdin: true });
  expect(outputs.at(-1)?.content.data["text/html"]).toContain("Alone");
});

describe("errors", () => {
  test("name the lines of the cells involved, and nothing of ours", async () => {
    const first = await kernel.execute(
      "type T = {\n  a: 1 }\nfunction fail(): T {\n  for (;;) throw new RangeError('no')\n}",
    );
    const { error, reply } = await kernel.execute("await 1\n\n  fail()");
    expect(error?.traceback).toEqual([
      "RangeError: no",
      "  4 |   for (;;) throw new RangeError('no')",
      "    |                  ^",
      `    at fail (In[${first.reply.execution_count}]:4:18)`,
      `    at In[${reply.execution_count}]:3:3`,
    ]);
    expect(reply).toMatchObject({ status: "error", ename: "RangeError", evalue: "no" });
  });

  test.each([
    `(await import("cellwire")).effect(() => { throw new Error("no") })`,
    `const Broken = () => { throw new Error("no") }; <Broken />`,
  ])("leave out the frames of our libraries: %s", async (code) => {
    const { error } = await kernel.execute(code);
    expect(error?.evalue).toBe("no");
    expect(error?.traceback.join("\n")).not.toContain("node_modules");
  });

  test.each([
    ["1\nconst é = = 2", "2:11"],
    ["const a = 1\n<p>{a +}</p>", "2:8"],
    ["1\nreturn 2", "2:1"],
    ["{ a: missing.b }", "1:6"],
    ["1;\n{ a: 1, b: missing.b }", "2:12"],
  ])("%j points at %s", async (code, place) => {
    const { error, reply } = await kernel.execute(code);
    expect(error?.traceback.at(-1)).toBe(`    at In[${reply.execution_count}]:${place}`);
  });

  test.each([
    ["throw 'text'", "text"],
    ["throw null", "null"],
    ["throw new Error('outer', { cause: new Error('inner') })", "Caused by Error: inner"],
    ["const loop = new Error('round'); loop.cause = loop; throw loop", "round"],
    ["throw new Proxy({}, { getPrototypeOf() { throw 1 } })", "cannot be described"],
    ["throw Object.assign(new Error('no'), { status: 404, request: {} })", "{ status: 404 }"],
    ["(await {}).absent()", "TypeError: (intermediate value).absent is not a function"],
    ["!npm install zod", "%install zod"],
    ["!git status", 'execSync("git status"'],
    ["1;\n%install zod", "Commands go at the top"],
    ["(function deep() { deep() })()", "Maximum call stack"],
  ])("%s is described", async (code, text) => {
    expect((await kernel.execute(code)).error?.traceback.join("\n")).toContain(text);
  });
});

describe("output", () => {
  test("console and both streams keep their order", async () => {
    const { outputs } = await kernel.execute(`console.log("a %d", 1); console.error("b");
      const euro = Buffer.from("€"); process.stdout.write(euro.subarray(0, 1)); process.stdout.write(euro.subarray(1)); void 0`);
    expect(outputs.map(({ content }) => [content.name, content.text])).toEqual([
      ["stdout", "a 1\n"],
      ["stderr", "b\n"],
      ["stdout", "€"],
    ]);
  });

  test.each([
    ["console.log('late')", "stream"],
    ["throw new Error('late')", "error"],
    ["Promise.reject(new Error('late'))", "error"],
  ])("%s in a timer goes to the cell that set it", async (code, type) => {
    const { id } = await kernel.execute(
      `let go = false; const timer = setInterval(() => { if (go) { clearInterval(timer); ${code} } }, 1)`,
    );
    await run(kernel, "go = true");
    const message = await kernel.waitFor((m) => m.parent === id && m.type === type);
    expect(JSON.stringify(message.content)).toContain("late");
    expect(await run(kernel, "1")).toBe("1");
  });

  test.each([
    `await once(spawn(node, both, { stdio: "inherit" }), "close")`,
    `await once(spawn(node, both, { stdio: ["ignore", process.stdout, 2] }), "close")`,
    `await once(fork("both.cjs"), "close")`,
    `spawnSync(node, both, { stdio: "inherit" })`,
    `execFileSync(node, both, { stdio: "inherit" })`,
    `execSync(JSON.stringify(node) + " both.cjs", { stdio: "inherit" })`,
    `process.stdout.write(execFileSync(node, both))`,
    `writeSync(1, "out\\n"); writeSync(2, Buffer.from("err\\n"))`,
    `await once(new Worker("./both.cjs"), "exit")`,
  ])("%s reaches the cell", async (code) => {
    writeFiles(kernel.folder, { "both.cjs": "console.log('out'); console.error('err')" });
    const execution =
      await kernel.execute(`import { execFileSync, execSync, fork, spawn, spawnSync } from "node:child_process";
      import { once } from "node:events"; import { writeSync } from "node:fs"; import { Worker } from "node:worker_threads";
      const node = process.execPath, both = ["both.cjs"]; ${code}; undefined`);
    expect(execution).toMatchObject({ stdout: "out\n", stderr: "err\n", error: undefined });
  });

  test("stdout still works after a pipeline into it", async () => {
    const { stdout } = await kernel.execute(
      `await require("node:stream/promises").pipeline(["a", "b"], process.stdout); console.log("c")`,
    );
    expect(stdout).toBe("abc\n");
  });
});
