import { explore } from "cellwire/repr";
import { createTestHost } from "cellwire/testing";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { everywhere, HOSTILE, MARKUP_PIECES, parse, strangers, textOf } from "./dom.js";

const host = createTestHost();
afterAll(host.close);
const OURS = `span div style details summary ul li class open onclick onkeydown hx-get hx-trigger
  hx-sync hx-swap data-cellwire-view data-cellwire-version`.replace(/\s+/g, " ");
const explorers = [];

/** One response: its rows' texts, and ways to open those that can be. */
function level(markup, list) {
  expect(Buffer.byteLength(markup)).toBeLessThan(20_000);
  expect(strangers(markup, OURS)).toEqual([]);
  const items = [...(list ?? parse(markup)).children];
  const rows = items.map((row) => textOf((row.querySelector("summary") ?? row).innerHTML));
  const urls = items.map((row) => row.querySelector("[hx-get]")?.getAttribute("hx-get"));
  const open = async (at) => level(await (await host.request("GET", urls.at(at))).text());
  return { markup, rows, urls, open };
}

async function start(value) {
  explorers.push(explore(value));
  const [{ data }] = await host.run(() => explorers.at(-1));
  expect(Buffer.byteLength(JSON.stringify(data))).toBeLessThan(20_000);
  const markup = await host.html(explorers.at(-1));
  return level(
    markup,
    parse(markup).querySelector("details > ul") ?? parse(markup).querySelector("ul"),
  );
}

test("a level is read when it is opened, and no sooner", async () => {
  const value = { a: { b: { c: "old" } }, n: 1 };
  const top = await start(value);
  expect(top.rows).toEqual(["a: { b: [Object] }", "n: 1"]);
  value.a.b.c = "new";
  expect((await (await top.open(0)).open(0)).rows).toEqual(["c: 'new'"]);
  expect((await start(5)).rows).toEqual(["5"]);
});

test("any key leads to its own value", async () => {
  const keys = ["a/b", "..", "", `"'`, "?#%", "__proto__", "\ud800", Symbol("s"), Symbol("s")];
  const top = await start(Object.fromEntries(keys.map((key, index) => [key, [index]])));
  for (const index of keys.keys()) expect((await top.open(index)).rows).toEqual([`0: ${index}`]);
});

test("a Map's key opens as well as its value", async () => {
  const pair = await (await start(new Map([[{ id: 1 }, [2]]]))).open(0);
  expect(pair.rows).toEqual(["key: { id: 1 }", "value: Array(1) [ 2 ]"]);
});

test.each([
  ["array", (items) => items, "999999: 999999"],
  ["Set", (items) => new Set(items), "999999: 999999"],
  ["Map", (items) => new Map(items.entries()), "999999 => 999999"],
  ["object", (items) => ({ ...items }), "'999999': 999999"],
])("the last of a million in a %s is a few small pages away", async (_, make, last) => {
  let page = await start(make(Array.from({ length: 1e6 }, (_, index) => index)));
  for (let clicks = 0; clicks < 5 && page.urls.at(-1); clicks++) page = await page.open(-1);
  expect(page.rows.at(-1)).toBe(last);
});

async function leaves(page) {
  const found = [];
  for (const [at, row] of page.rows.entries()) {
    found.push(...(/^\[\d+ …/.test(row) ? await leaves(await page.open(at)) : [row]));
  }
  return found;
}

test("pages hold every item once, in order", async () => {
  const items = Array.from({ length: 1234 }, (_, index) => index);
  expect(await leaves(await start(items))).toEqual(items.map((item) => `${item}: ${item}`));
});

test("a long string can be read whole", async () => {
  const text = `a${"😀<".repeat(9000)}`;
  expect((await leaves(await (await start([text])).open(0))).join("")).toBe(text);
});

test("pages stay small when every name and value is long and must be escaped", async () => {
  const long = '"'.repeat(5000);
  const Named = { [long]: class extends Map {} }[long];
  const named = new Named([[long, long]]);
  const entries = Array.from({ length: 2000 }, (_, index) => [long + index, named]);
  const pairs = new Named(entries.map(() => [new Named(named), named]));
  const top = await start(Object.assign(pairs, Object.fromEntries(entries)));
  const properties = await top.open(-1);
  expect(properties.rows.at(-1)).toMatch(/properties \d+ … 1999/);
});

test("a getter runs when it is opened, and its error is shown", async () => {
  let calls = 0;
  class Lazy {
    get fine() {
      return ++calls;
    }
    get broken() {
      throw new RangeError("no");
    }
  }
  const top = await start(new Lazy());
  expect([top.rows, calls]).toEqual([["[fine]: [Getter]", "[broken]: [Getter]"], 0]);
  expect((await top.open(0)).rows).toEqual(["1"]);
  expect((await top.open(1)).rows).toEqual(["[Threw RangeError: no]"]);
});

test("an error opens to its whole message, its cause and its stack", async () => {
  const top = await start(new Error("x".repeat(300), { cause: 1 }));
  expect((await top.open(0)).rows).toEqual([`Error: ${"x".repeat(300)}`]);
  expect(top.rows[1]).toBe("[cause]: 1");
  expect(top.rows[2]).toMatch(/^at .*explore\.test\.ts/);
});

test("cycles are marked, and depth costs nothing", async () => {
  const loop = {};
  loop.self = loop;
  expect((await start(loop)).rows).toEqual(["self: Circular { self: [Object] }"]);
  const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], 0);
  expect((await (await start(deep)).open(0)).rows).toEqual(["0: Array(1) [ [Array] ]"]);
});

test("a row that does not exist is refused", async () => {
  const { urls } = await start([[1]]);
  for (const row of ["99", "length"]) {
    expect((await host.request("GET", urls[0].replace(/\d+$/, row))).status).toBe(404);
  }
});

test("hostile text stays text at every level", async () => {
  const texts = fc.string({ unit: fc.constantFrom(...MARKUP_PIECES) });
  const property = fc.asyncProperty(texts, async (text) => {
    const top = await start(everywhere(text));
    for (const [at, url] of top.urls.entries()) if (url) await top.open(at);
  });
  await fc.assert(property, { seed: 4, numRuns: 20, examples: [[HOSTILE]] });
  expect((await start({ [HOSTILE]: 1 })).rows[0]).toContain("<img src=x onerror=alert(1)>");
});
