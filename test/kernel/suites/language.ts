import { beforeAll, describe, expect, test } from "vitest";
import { jsonOf, ownKernel, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

/** `‸` marks the cursor. */
function at(marked: string) {
  return { code: marked.replace("‸", ""), cursor_pos: [...marked].indexOf("‸") };
}

/** The cells that choosing each match would give. */
async function completed(marked: string): Promise<string[]> {
  const { code, cursor_pos } = at(marked);
  const { matches, cursor_start, cursor_end } = await kernel.request("complete_request", {
    code,
    cursor_pos,
  });
  return matches.map((match: string) =>
    [...code].toSpliced(cursor_start, cursor_end - cursor_start, match).join(""),
  );
}

async function inspected(marked: string) {
  return (await kernel.request("inspect_request", at(marked))).data["text/plain"];
}

beforeAll(async () => {
  writeFiles(kernel.folder, {
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
    "lib/shapes.ts": "export const circle = { radius: 1 }",
  });
  await run(
    kernel,
    'import { app, swap } from "cellwire"; import { circle } from "@/shapes"',
    'import { Slider } from "cellwire/controls"',
    `/** Greets someone. */
    function greet(name: string, options?: { loudly: boolean }) { return name }
    interface Point { across: number }
    const 𠮷田 = { town: 1 }, parsed = JSON.parse('{ "deep": [{ "key": 1 }], "two words": 2 }');
    let touched = 0;
    const trap: any = { get lazy() { touched++; return { inner: 1 } }, get [Symbol.toStringTag]() { touched++ },
      proxy: new Proxy({}, new Proxy({}, { get() { touched++ } })), call() { touched++; return this } };
    Object.assign(globalThis, { untyped: (first, second) => 1 }); undefined`,
  );
  await completed("gre‸");
}, 60_000);

describe("completion", () => {
  test.each([
    ["gre‸", "greet"],
    ["app.pos‸", "app.post"],
    ['app.get("/", (c) => c.req.que‸', 'app.get("/", (c) => c.req.query'],
    ['swap("#a", "", { sty‸ })', 'swap("#a", "", { style })'],
    ['greet("a").toUpp‸; 1', 'greet("a").toUpperCase; 1'],
    ["(p: Point) => p.‸", "(p: Point) => p.across"],
    ["let p: Poi‸", "let p: Point"],
    ["%time circle.‸", "%time circle.radius"],
    ["%ti‸", "%time"],
    ["Ou‸", "Out"],
    ["circle.‸", "circle.radius"],
    ["new Slider({ lab‸ })", "new Slider({ label })"],
    [
      "const fresh = { only: 1 }\n<p>{fresh.‸}</p>",
      "const fresh = { only: 1 }\n<p>{fresh.only}</p>",
    ],
    ["{ a: circle.ra‸ }", "{ a: circle.radius }"],
    ["1\n{ a: 1, b: circle.ra‸ }", "1\n{ a: 1, b: circle.radius }"],
    ["`${circle.‸", "`${circle.radius"],
    ["%help\ncircle.‸", "%help\ncircle.radius"],
    ['"😀😀"; 𠮷田.to‸; "😀"', '"😀😀"; 𠮷田.town; "😀"'],
    ['"😀"; 𠮷‸', '"😀"; 𠮷田'],
    ['import { sig‸ } from "cellwire"', 'import { signal } from "cellwire"'],
    ['import { getC‸ } from "hono/cookie"', 'import { getCookie } from "hono/cookie"'],
    ['import { readFileS‸ } from "node:fs"', 'import { readFileSync } from "node:fs"'],
    ['import {} from "cellwire/con‸"', 'import {} from "cellwire/controls"'],
    ['import {} from "hono/coo‸"', 'import {} from "hono/cookie"'],
    ['import {} from "node:pa‸"', 'import {} from "node:path"'],
    ['import {} from "./lib/sh‸"', 'import {} from "./lib/shapes.ts"'],
    ["parsed.de‸", "parsed.deep"],
    ["parsed?.deep[0].‸", "parsed?.deep[0].key"],
    ["[...parsed.deep.fla‸]", "[...parsed.deep.flat]"],
    ['parsed["tw‸"]', 'parsed["two words"]'],
    ["untyp‸", "untyped"],
    ["prom‸", "prompt"],
    ["%ins‸", "%install"],
  ])("%j offers %j", async (marked, wanted) => {
    expect(await completed(marked)).toContain(wanted);
  });

  test("offers the members of earlier results", async () => {
    const { reply } = await kernel.execute("({ answer: 42 })");
    for (const name of ["_", `Out[${reply.execution_count}]`])
      expect(await completed(`${name}.ans‸`)).toEqual([`${name}.answer`]);
  });

  test("knows whose JSX a local file holds", async () => {
    writeFiles(kernel.folder, {
      "node_modules/other/jsx-runtime.d.ts":
        "export namespace JSX { interface Element { ofOther: 1 } interface IntrinsicElements { b: {} } }",
      "other/tsconfig.json": '{ "compilerOptions": { "jsxImportSource": "other" } }',
      "other/tag.tsx": "export const tag = <b />",
    });
    const code = 'import { tag } from "./other/tag"; tag.of';
    expect(await completed(`${code}‸`)).toEqual([`${code}Other`]);
  });

  test("offers only what fits", async () => {
    expect(await completed('greet("a", { ‸ })')).toEqual(['greet("a", { loudly })']);
    for (const marked of ["// gre‸", '"gre‸"', "__cellw‸", "// parsed.‸"])
      expect(await completed(marked)).toEqual([]);
  });

  test("follows a declaration that was run again, and an edited file", async () => {
    await run(kernel, "const again = { old: 1 }", "const again = { young: 1 }");
    expect(await completed("(() => again)().‸")).toEqual(["(() => again)().young"]);
    writeFiles(kernel.folder, {
      "lib/shapes.ts": "export const circle = { radius: 1 }, square = 2",
    });
    expect(await completed('import { sq‸ } from "@/shapes"')).toHaveLength(1);
  });

  test("runs no getter, proxy or call, and neither does inspection", async () => {
    expect(await completed("trap.la‸")).toEqual(["trap.lazy"]);
    for (const path of [
      "trap",
      "trap.lazy",
      "trap.proxy",
      "trap.proxy.a",
      "trap.call()",
      "trap[touched++]",
    ]) {
      await completed(`${path}.‸`);
      await inspected(`${path}‸`);
    }
    expect(await jsonOf(kernel, "touched")).toBe(0);
  });
});

test("cells run while the language service loads", async () => {
  const cold = await ownKernel();
  await run(cold, "const list = [1]");
  const asked = cold.send("inspect_request", at("list.map‸"));
  expect(await run(cold, "list.length")).toBe("1");
  const isAnswer = (m) => m.parent === asked && m.type === "inspect_reply";
  expect(cold.messages.some(isAnswer)).toBe(false);
  expect((await cold.waitFor(isAnswer)).content.data["text/plain"]).toContain("callbackfn");
});

describe("inspection", () => {
  test.each([
    ["gr‸eet", /^function greet\(name: string, options\?[^)]*\): string\n\nGreets someone\.$/],
    ['"😀"; greet("a", ‸', /^greet\(name: string.*Greets someone/s],
    ["swap(‸)", /^swap\(target: .*```tsx/s],
    ["Math.max‸", /Returns the larger/],
    ["untyped(‸", /^untyped = \(first, second\)/],
    ["parsed.deep[0].key‸", /= 1$/],
  ])("%j shows %s", async (marked, wanted) => {
    expect(await inspected(marked)).toMatch(wanted);
  });

  test("finds nothing for an unknown name", async () => {
    expect(await kernel.request("inspect_request", at("absent‸"))).toMatchObject({
      status: "ok",
      found: false,
    });
  });
});

describe("type checking", () => {
  test("is off at first", async () => {
    expect(await run(kernel, "const loose: string = 1; loose")).toBe("1");
  });

  test("names each error's line, and the cell does not run", async () => {
    await run(kernel, "%typecheck on\nlet total = 0");
    const { error, reply, stdout } = await kernel.execute(
      'console.log("ran")\ntotal = "é"\n  greet(1)',
    );
    expect(error?.traceback).toEqual([
      "TypeCheckError: Type 'string' is not assignable to type 'number'. (TS2322)",
      '  2 | total = "é"',
      "    | ^",
      `    at In[${reply.execution_count}]:2:1`,
      expect.stringContaining("TS2345"),
      "  3 |   greet(1)",
      "    |         ^",
      `    at In[${reply.execution_count}]:3:9`,
    ]);
    expect(stdout).toBe("");
  });

  test("accepts what cells may do", async () => {
    writeFiles(kernel.folder, {
      "data.json": '{ "n": 1 }',
      "node_modules/plain/index.js": "exports.a = 1",
    });
    await run(
      kernel,
      "%typecheck on\nlet total = 0; total = await Promise.resolve(1)",
      "total++",
      "%time _.toFixed() + Out[1]",
      'const total = "again"; const File = 1',
      "{ a: total.length, b: File + 1 }",
      "const count = 1\n{ count, folder: __dirname }",
      "const same = <T>(x: T) => x",
      "const User = { id: 1 }",
      "type User = typeof User",
      "const user: User = User; export enum Level { Low }",
      "declare global { var shared: number }",
      "globalThis.shared = Level.Low",
      'import data from "./data.json"; import { a } from "plain"; import { circle } from "./lib/shapes.ts"; data.n + a',
      'app.post("/inc", (c) => c.html(<b>{same(1)}</b>))\n<button hx-post="/inc">{user.id}</button>',
      'const ask = async () => (await prompt("a", { password: true })).length + require("node:os").EOL + import.meta.dirname',
    );
  });

  test("accepts any content, and knows a handler's event", async () => {
    await run(kernel, '%typecheck on\nimport { markdown, signal } from "cellwire"');
    const field = (call: string) =>
      `const typed = signal("");\n<p>{markdown("a")}<input value={typed} onInput={(e) => e.value.${call}} /></p>`;
    expect(await run(kernel, field("trim()"))).toBe("a");
    expect((await kernel.execute(field("nope()"))).error?.evalue).toMatch(/'nope'.*'string'/);
  });

  test("can be turned off again", async () => {
    expect(
      await run(kernel, "%typecheck on", "%typecheck off\nconst loose: string = 2; loose"),
    ).toBe("2");
  });
});

test.each([
  ["const a = <T>(x: T) => x", "complete"],
  ["{ a: 1, b: 2 }", "complete"],
  ["%install a", "complete"],
  ["function f() {", "incomplete"],
  ["{ a: [1,", "incomplete"],
  ["const a = `one\ntwo", "incomplete"],
  ["/* note", "incomplete"],
  ["<div>\n  <p>text</p>", "incomplete"],
  ["1 +", "incomplete"],
  ['"open', "invalid"],
  ["1 +* 2", "invalid"],
  ["f())", "invalid"],
])("%j is %s", async (code, status) => {
  expect((await kernel.request("is_complete_request", { code })).status).toBe(status);
});
