import { expect, test } from "vitest";
import { leaveErrorsToEngine, serve } from "./visitors.js";

const START = `import { app, cache, display, swap, visitor } from "cellwire"; import { EventEmitter } from "node:events";
  import * as local from "./local.ts"; import { print } from "printer";
  const name = visitor().headers.get("name"), who = () => visitor()?.headers.get("name");
  const say = () => console.log(name); local.setName(name);
  const room = await cache("room", () => ({
    target: new EventTarget(), emitter: new (class extends EventEmitter {})(), calls: [], observers: [] }));
  function shout() {
    room.target.dispatchEvent(new Event("say")); room.emitter.emit("say");
    for (const call of room.calls) call();
    for (const observer of room.observers) observer.next();
  }
  app.post("/say", async () => { shout(); await new Promise((resolve) => setTimeout(resolve, 10)); return "" }); undefined`;

const FILES = {
  "local.ts": `let name; export function setName(to) { name = to } export function greet() { console.log(name) }
    export default () => console.log(name)`,
  "old.cjs": "exports.join = (calls, name) => { calls.push(function () { console.log(name) }) }",
  "node_modules/printer/index.js": "exports.print = (text) => process.stdout.write(text + '\\n')",
};

test.each([
  `room.target.addEventListener("say", () => console.log(name))`,
  `room.target.addEventListener("say", { handleEvent() { say() } })`,
  `room.emitter.on("say", say)`,
  "room.calls.push(say)",
  "room.calls.push(say.bind(null))",
  "function hoisted() { say() } room.calls[room.calls.length] = hoisted",
  "room.calls.push(async () => { await 0; process.stdout.write(name) })",
  "room.calls.push(() => setTimeout(() => console.log(who())))",
  "room.calls.push(() => print(name))",
  "room.calls.push(() => display(name))",
  "room.calls.push(local.greet)",
  "{ const { greet } = local; room.calls.push(...[greet]) }",
  `import greet from "./local.ts"; room.calls.push(greet)`,
  `require("./old.cjs").join(room.calls, name)`,
  "room.observers.push({ next: () => say() })",
  "room.observers.push({ next: say })",
  "room.observers.push(new (class { #name = name; next() { console.log(this.#name) } })())",
  "class Tools { static say() { say() } } room.calls.push(Tools.say)",
  `const join = await cache("join", () => (own) => room.calls.push(() => console.log(own))); join(name)`,
])("a visitor's function writes to their own page alone: %s", async (code) => {
  const { visit } = await serve([START, `${code}; undefined`], FILES);
  const [a, b] = [await visit({ name: "a" }), await visit({ name: "b" })];
  await b.ask("POST", "/say");
  await a.ask("POST", "/say");
  await a.session.end();
  await b.ask("POST", "/say");
  expect([a.texts().join(""), b.texts().join("")].map((text) => text.replaceAll("'", ""))).toEqual([
    "aa",
    "bbb",
  ]);
});

test("a swap reaches the page of the visitor whose function makes it", async () => {
  const listen = `room.target.addEventListener("say", () => swap("#to", "for " + name))`;
  const { visit } = await serve([START, listen], FILES);
  const [a, b] = [await visit({ name: "a" }), await visit({ name: "b" })];
  await b.ask("POST", "/say");
  const swaps = ({ messages }) => JSON.stringify(messages).match(/for \w/g);
  await expect.poll(() => [swaps(a), swaps(b)]).toEqual([["for a"], ["for b"]]);
});

test.each([
  `room.target.addEventListener("say", fail)`,
  `room.emitter.on("say", fail)`,
  "room.calls.push(async () => fail())",
])("an error goes to the visitor whose listener threw it: %s", async (code) => {
  const fail = `function fail() { throw new Error("from " + name) }`;
  const { visit } = await serve([START, `${fail} if (name === "a") void (${code})`], FILES);
  leaveErrorsToEngine();
  const [a, b] = [await visit({ name: "a" }), await visit({ name: "b" })];
  expect((await b.ask("POST", "/say")).status).toBe(200);
  expect([a.texts(), b.texts()]).toEqual([["from a"], []]);
});

test.each([
  "() => ({ note() { log() } })",
  "() => ({ note: log })",
  "() => new Store()",
  "makeStore",
  "() => new (class extends Store { note() { super.note() } })()",
  "() => { const store = new Store(), { note } = store; store.note = () => note.call(store); return store }",
  "() => cache('inner', makeStore)",
  "() => ({ note: () => (store ??= { note() { log() } }).note() })",
])("a cached service runs as its caller, not as the first visitor: %s", async (compute) => {
  const { visit } = await serve(
    [
      START,
      `const log = () => console.log(who()); class Store { note() { log() } }
      function makeStore() { return new Store() } let store;
      const service = await cache("service", ${compute});
      app.post("/note", () => { service.note(); return "" }); undefined`,
    ],
    FILES,
  );
  const [a, b] = [await visit({ name: "a" }), await visit({ name: "b" })];
  for (const visitor of [a, b]) await visitor.ask("POST", "/note");
  await a.session.end();
  await b.ask("POST", "/note");
  expect([a.texts(), b.texts()]).toEqual([["a"], ["b", "b"]]);
});

test("a cached timer prints to the log, reaches every visitor, and outlives the first", async () => {
  const { visit, log } = await serve(
    [
      START,
      `function poll() { console.log("polled by", who()); shout(); setTimeout(poll, 1) }
      await cache("poller", () => void setTimeout(poll, 1));
      function heard() { say() } room.target.addEventListener("say", heard)`,
    ],
    FILES,
    { graceMs: 0 },
  );
  const a = await visit({ name: "a" });
  await expect.poll(a.texts).toContain("a");
  await a.session.end();
  const b = await visit({ name: "b" });
  await expect.poll(() => b.texts().length).toBeGreaterThan(5);
  const kinds = [a.texts(), b.texts(), log].map((texts) => [...new Set(texts)]);
  expect(kinds).toEqual([["a"], ["b"], ["polled by undefined\n"]]);
});

test.each([
  'import { seen } from "#seen"',
  'import { seen } from "app/seen"',
  'import { seen } from "@/seen.cjs"',
  'const { seen } = require("#seen")',
])("each visitor has their own instance of a local file, however it is named: %s", async (code) => {
  const { visit } = await serve([`${code}; seen.push(1)`], {
    "package.json": `{ "name": "app", "imports": { "#seen": "./seen.cjs" }, "exports": { "./seen": "./seen.cjs" } }`,
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    "seen.cjs": "exports.seen = []",
  });
  expect([(await visit()).texts(), (await visit()).texts()]).toEqual([["1"], ["1"]]);
});
