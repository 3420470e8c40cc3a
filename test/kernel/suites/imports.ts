import { expect, test } from "vitest";
import { jsonOf, ownKernel, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();
// A listed difference: see test/unit/loaders/differences.test.ts.
const readsFilesOnce = process.env.CELLWIRE_TEST_LOADER === "visitor";
const afterAnEdit = test.skipIf(readsFilesOnce);
const write = (files: Record<string, string>) => writeFiles(kernel.folder, files);

test("built-ins, statically and dynamically, and hoisted", async () => {
  await run(
    kernel,
    `const early = join("a"); import path, { join } from "node:path"; import * as os from "os"`,
  );
  expect(
    await jsonOf(kernel, `[early, path.join === join, os.EOL === (await import("node:os")).EOL]`),
  ).toEqual(["a", true, true]);
});

test("Hono's html draws any value, in a cell and in a local file", async () => {
  write({
    "boxed.ts": `import { html } from "hono/html"; export default (x) => html\`<b>\${x}</b>\``,
  });
  await run(
    kernel,
    `import boxed from "./boxed.ts"; import { html as tag, raw } from "hono/html";
    const own = { toHTML: () => "<hr>" }`,
  );
  const both = `[String(boxed(own)), String(tag\`\${own}\${raw("<br>")}\`)]`;
  expect(await jsonOf(kernel, both)).toEqual(["<b><hr></b>", "<hr><br>"]);
});

test("ESM and CommonJS packages come from the notebook's folder", async () => {
  write({
    "node_modules/modern/package.json": '{ "type": "module", "exports": { "import": "./a.js" } }',
    "node_modules/modern/a.js":
      "export default 1; export let hits = 0; export const hit = () => hits++",
    "node_modules/older/index.js":
      "module.exports = Object.assign(() => 2, { ['hid' + 'den']: 3 })",
  });
  await run(
    kernel,
    `import one, { hit, hits } from "modern"; import two, { hidden } from "older"; hit()`,
  );
  expect(
    await jsonOf(
      kernel,
      `[one, two(), hidden, hits, require("older")(), (await import("npm:modern@1")).default]`,
    ),
  ).toEqual([1, 2, 3, 1, 2, 1]);
});

test("cellwire and hono are the kernel's own, in cells and files, whatever the folder holds", async () => {
  write({
    "node_modules/hono/index.js": "throw new Error('the wrong hono')",
    "node_modules/cellwire/index.js": "throw new Error('the wrong cellwire')",
    "ours.tsx": `export { Hono } from "hono"; export { display } from "cellwire"; export const tag = <b>x</b>`,
  });
  await run(
    kernel,
    `import { Hono } from "hono"; import { display } from "cellwire"; import * as ours from "./ours.tsx"`,
  );
  expect(
    await jsonOf(
      kernel,
      "[ours.Hono === Hono, ours.display === display, ours.tag.constructor === (<i />).constructor]",
    ),
  ).toEqual([true, true, true]);
});

test.each(["./lib/kind.ts", "./lib/kind.js", "./lib/kind", "./lib", "@/kind"])(
  "%s finds a TypeScript file",
  async (specifier) => {
    write({
      "lib/kind.ts": "export enum Kind { Only = 5 }",
      "lib/index.ts": 'export * from "@/kind"',
      "tsconfig.json": '{ /* note */ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
    });
    expect(await run(kernel, `import { Kind } from "${specifier}"; Kind.Only`)).toBe("5");
  },
);

test("JSON, with or without an attribute", async () => {
  write({
    "data.json": '{ "size": 3 }',
    "reads.ts": 'export { default } from "./data.json" with { type: "json" }',
  });
  await run(
    kernel,
    `import a, { size } from "./data.json"; import b from "./data.json" with { type: "json" }; import c from "./reads.ts"`,
  );
  expect(await jsonOf(kernel, "[a, b, c, size]")).toEqual([
    { size: 3 },
    { size: 3 },
    { size: 3 },
    3,
  ]);
});

afterAnEdit.each([
  ["leaf.ts", (n: number) => `export default ${n}`],
  ["leaf-esm.js", (n: number) => `export default ${n}`],
  ["leaf.json", (n: number) => `${n}`],
  ["leaf.cjs", (n: number) => `module.exports = ${n}`],
  ["leaf-cjs.js", (n: number) => `module.exports = ${n}`],
])(
  "an edit to %s is seen through its importer, and other files keep their state",
  async (leaf, text) => {
    const top = `top-${leaf}.ts`;
    write({
      [leaf]: text(1),
      [`state-${top}`]: "export const log = []",
      [top]: `import n from "./${leaf}"; import { log } from "./state-${top}"; log.push(n); export { log }`,
    });
    const cell = `import { log } from "./${top}"`;
    await run(kernel, cell, cell);
    write({ [leaf]: text(2) });
    await run(kernel, cell);
    expect(await jsonOf(kernel, "log")).toEqual([1, 2]);
  },
);

test("a CommonJS file can import an ES module, and a file can be named by package.json", async () => {
  write({
    "own/package.json": '{ "imports": { "#named": "./named.ts" } }',
    "own/named.ts": "export const made: object = {}",
    "own/index.ts": 'export * from "#named"',
    "asks.cjs": 'module.exports = () => import("./own/named.ts")',
  });
  await run(kernel, 'import { made } from "./own"; import ask from "./asks.cjs"');
  expect(await jsonOf(kernel, "(await ask()).made === made")).toBe(true);
});

test("a function is the same however it is reached", async () => {
  write({
    "same.ts":
      "export function f() { return String(1) } export class K { m() { return String(2) } }",
  });
  await run(
    kernel,
    `import * as lib from "./same.ts"; import { f, K } from "./same.ts"; const k = new K(), box = {};
    const picked = (({ f: own }) => own)(lib); ({ f: box.f } = lib);
    function which(given) { switch (given) { case f: return "f" } }`,
  );
  const same = `[lib.f === f, lib?.["f"] === f, picked === f, box.f === f, new Set([k.m]).has(K.prototype.m), which(lib.f) === "f",
    box.none?.f.bind(null) === undefined]`;
  expect(await jsonOf(kernel, same)).toEqual(Array(7).fill(true));
});

test("files in an import cycle can call each other's hoisted functions as they load", async () => {
  write({
    "first.ts": `import { seen, helper } from "./second.ts"; import { later } from "./third.ts";
      export default function () { return helper() + later() }
      export const all = [seen]`,
    "second.ts": `import first from "./first.ts"; export function helper() { return 1 }
      export const seen = [first(), first.name, String(first).replace(/\\s+/g, "").slice(0, 10)]`,
    "third.ts": "export function later() { return 2 }",
  });
  await run(kernel, 'import { all } from "./first.ts"');
  expect(await jsonOf(kernel, "all")).toEqual([[3, "default", "function()"]]);
});

test("files and packages are evaluated once, in the order of their imports", async () => {
  const noting = (name: string) => `(globalThis.order ??= []).push("${name}");`;
  write({
    "node_modules/ordered/index.js": noting("package"),
    "one.ts": noting("one"),
    "two.ts": `import "./one.ts"; ${noting("two")}`,
    "main.ts": `import "./one.ts"; import "ordered"; import "./two.ts"; ${noting("main")}`,
  });
  await run(kernel, 'await Promise.all([import("./main.ts"), import("./main.ts")])');
  expect(await jsonOf(kernel, "order")).toEqual(["one", "package", "two", "main"]);
});

test("errors in a file name its own lines, and the cell's", async () => {
  write({
    "throws.ts": "interface A {\n  a: 1\n}\nthrow new Error('here')",
    "broken.ts": "\nconst = 1",
  });
  for (const [file, place] of [
    ["throws.ts", "4:7"],
    ["broken.ts", "2:7"],
  ]) {
    const { error, reply } = await kernel.execute(`\nimport "./${file}"`);
    expect(error?.traceback.filter((line) => line.startsWith("    at"))).toEqual([
      expect.stringContaining(`${file}:${place}`),
      `    at In[${reply.execution_count}]:2:1`,
    ]);
  }
});

test("a missing package says how to install it, and is found once it is there", async () => {
  write({ "needs.ts": 'export { default } from "@scope/late/part.js"' });
  const cell = 'import late from "./needs.ts"; late';
  expect((await kernel.execute(cell)).error?.evalue).toContain("%install @scope/late");
  write({
    "node_modules/@scope/late/package.json": '{ "type": "module" }',
    "node_modules/@scope/late/part.js": "export default 9",
  });
  expect(await run(kernel, cell)).toBe("9");
});

test("a failed import shows no frames but the cell's", async () => {
  const { error, reply } = await kernel.execute('import "not-there"');
  expect(error?.traceback.filter((line) => line.startsWith("    at"))).toEqual([
    `    at In[${reply.execution_count}]:1:1`,
  ]);
});

test("a missing file or export is named, and a type imported without `type` is let through", async () => {
  expect((await kernel.execute('import "./absent.ts"')).error?.evalue).toContain(
    'Cannot find the file "./absent.ts"',
  );
  expect((await kernel.execute('import { readFiel } from "node:fs"')).error?.evalue).toContain(
    'no export named "readFiel"',
  );
  await run(
    kernel,
    'import { Hono, MiddlewareHandler } from "hono"; let handler: MiddlewareHandler',
  );
  expect((await kernel.execute("MiddlewareHandler")).error?.evalue).toContain(
    'no export named "MiddlewareHandler"',
  );
});

test("import.meta stands for a file in the notebook's folder", async () => {
  expect(await jsonOf(kernel, "[import.meta.dirname, __dirname]")).toEqual([
    kernel.folder,
    kernel.folder,
  ]);
});

test("a package's file is found without its extension, and its namespace is whole", async () => {
  write({
    "node_modules/parts/plugin/one.js": "module.exports = 1",
    "node_modules/parts/two/index.js": "module.exports = Object.fromEntries([['two', 2]])",
    "parts.ts": 'export { default } from "npm:parts/plugin/one"',
  });
  await run(
    kernel,
    'import one from "parts/plugin/one"; import * as all from "parts/two"; import same from "./parts.ts"',
  );
  expect(await jsonOf(kernel, "[one, same, all.two, all.default]")).toEqual([1, 1, 2, { two: 2 }]);
  for (const code of ['import "parts/three"', 'require("parts/three")'])
    expect((await kernel.execute(code)).error?.evalue).toContain('"parts" has no file "three"');
});

afterAnEdit("require sees an edited file, and so does an import after it", async () => {
  write({ "both-ways.cjs": "module.exports = 1" });
  await run(kernel, 'import "./both-ways.cjs"');
  write({ "both-ways.cjs": "module.exports = 22" });
  expect(
    await jsonOf(kernel, '[require("./both-ways.cjs"), (await import("./both-ways.cjs")).default]'),
  ).toEqual([22, 22]);
});

afterAnEdit("a syntax error in an edited file quotes the new line", async () => {
  write({ "edited.ts": "export const good = 1" });
  await run(kernel, 'import "./edited.ts"');
  write({ "edited.ts": "export const bad = ;" });
  expect((await kernel.execute('import "./edited.ts"')).error?.traceback[1]).toContain("bad = ;");
});

test.each([
  ['require("absent")', "%install absent"],
  ['require("./absent")', 'Cannot find the file "./absent"'],
  ['require("./typed.ts")', "Use import"],
  ['require("cellwire")', "Use import"],
  ['import "npm:@scope/absent@2/part"', "%install @scope/absent@2"],
  ['import "jsr:@scope/absent"', "not downloaded"],
])("%s says what to do", async (code, advice) => {
  write({ "typed.ts": "export const a: number = 1" });
  expect((await kernel.execute(code)).error?.evalue).toContain(advice);
});

test("the first import of a package prints nothing", async () => {
  const fresh = await ownKernel();
  writeFiles(fresh.folder, { "node_modules/quiet/index.js": "" });
  const { outputs } = await fresh.execute('import "quiet"; void (await new Promise(setImmediate))');
  expect([outputs, fresh.log()]).toEqual([[], expect.not.stringContaining("Deprecation")]);
});

test("a file's JSX is whose its pragma or its tsconfig.json says", async () => {
  const library = (name: string) => ({
    [`node_modules/${name}/package.json`]: '{ "exports": { "./jsx-runtime": "./run.js" } }',
    [`node_modules/${name}/run.js`]: `exports.jsx = (tag) => "${name} " + tag`,
  });
  const config = (compilerOptions: object) => JSON.stringify({ compilerOptions });
  const tag = "export default <b />";
  write({
    ...library("first"),
    ...library("second"),
    "jsx/base.json": config({ jsx: "react-jsx", jsxImportSource: "first" }),
    "jsx/tsconfig.json": '{ "extends": "./base.json" }',
    "jsx/a.tsx": tag,
    "jsx/deep/b.jsx": tag,
    "jsx/c.tsx": `/** @jsxImportSource second */ ${tag}`,
    "jsx/old/tsconfig.json": config({ jsx: "react", jsxFactory: "h" }),
    "jsx/old/d.tsx": `const h = (tag) => "h " + tag; ${tag}`,
    "jsx/unsaid/tsconfig.json": config({ jsx: "react-jsx" }),
    "jsx/unsaid/e.tsx": tag,
  });
  const drawn = (...files: string[]) =>
    jsonOf(kernel, `[${files.map((file) => `String((await import("./jsx/${file}")).default)`)}]`);
  expect(await drawn("a", "deep/b", "c", "old/d", "unsaid/e")).toEqual([
    "first b",
    "first b",
    "second b",
    "h b",
    "<b></b>",
  ]);
  if (readsFilesOnce) return;
  write({ "jsx/base.json": config({ jsxImportSource: "second" }) });
  expect(await drawn("a")).toEqual(["second b"]);
  write({ "jsx/tsconfig.json": '{ "extends": "./absent.json" }' });
  expect((await kernel.execute('import "./jsx/a"')).error?.evalue).toContain("tsconfig.json for");
});

test.each([
  'import "for-pages"',
  'import "for-pages/self.mjs"',
  'import "for-pages/style.css"',
  'require("for-pages")',
  'document.createElement("p")',
  "class Tag extends HTMLElement {}",
])("%s says how to run code in the browser", async (code) => {
  write({
    "node_modules/for-pages/index.js": "window.L = {}",
    "node_modules/for-pages/self.mjs": "self.L = {}",
    "node_modules/for-pages/style.css": "p {}",
  });
  const { error } = await kernel.execute(code);
  expect(error?.traceback.at(-1)).toContain('widget({ entry: "./file.ts" })');
});

afterAnEdit(
  "what a file's top level starts outlasts the importing cell, and ends at an edit",
  async () => {
    const file = (
      text: string,
    ) => `import { app, onCleanup } from "cellwire"; export const state = { ticks: 0 };
    setInterval(() => state.ticks++, 1); onCleanup(() => { state.isClosed = true });
    app.get("/from-file", (c) => c.text("${text}"))`;
    const rerun = () =>
      kernel.execute('import { state } from "./starts.ts"', { cellId: "imports" });
    const facts = `await (async () => { const { ticks } = first; await new Promise((r) => setTimeout(r, 20));
    return [first.ticks > ticks, !!first.isClosed, await (await app.request("/from-file")).text()] })()`;
    write({ "starts.ts": file("old") });
    await rerun();
    await run(kernel, 'import { app } from "cellwire"; const first = state');
    await rerun();
    expect(await jsonOf(kernel, facts)).toEqual([true, false, "old"]);
    write({ "starts.ts": file("newer") });
    await rerun();
    expect(await jsonOf(kernel, facts)).toEqual([false, true, "newer"]);
  },
);
