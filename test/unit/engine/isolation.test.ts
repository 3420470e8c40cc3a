import { expect, test } from "vitest";
import { leaveErrorsToEngine, serve } from "./visitors.js";

const NAME = `import { app, cache, configure, display, formatters, mount, signal, view, visitor } from "cellwire";
  import { Slider } from "cellwire/controls"; const name = visitor().headers.get("name")`;

test("each visitor has their own variables, routes, cookies, settings and formatters", async () => {
  const { visit } = await serve([
    NAME,
    `let n = 0;
    app.post("/inc", (c) => { c.header("set-cookie", "who=" + name); return name + ++n });
    app.get("/cookie", (c) => c.req.header("cookie") ?? "none");
    if (name === "a") {
      app.get("/only", () => "only a").notFound((c) => c.text("a's 404", 404)).onError((_, c) => c.text("a's 500"));
      configure({ maxRequestBytes: 5 });
      formatters.register(URL, "text/plain", () => "a's URL");
      console.group();
    }
    app.get("/fail", () => { throw new Error("failed") });
    await new Promise((resolve) => setTimeout(resolve, 5));
    console.log(app.routes.length);
    new URL("http://x")`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect(a.texts()).toEqual(["  4", "a's URL"]);
  expect(b.texts()).toEqual(["3", expect.stringContaining("http://x")]);
  await a.ask("POST", "/inc");
  expect((await a.ask("POST", "/inc")).text).toBe("a2");
  expect([await a.get("/cookie"), await b.get("/cookie")]).toEqual(["who=a", "none"]);
  expect((await a.ask("POST", "/inc", { long: "text" })).status).toBe(413);
  expect((await b.ask("POST", "/inc", { long: "text" })).text).toBe("b1");
  expect([await a.get("/only"), await a.get("/no"), await a.get("/fail")]).toEqual([
    "only a",
    "a's 404",
    "a's 500",
  ]);
  expect(await b.get("/only")).toContain("No route answers");
  expect(await b.get("/fail")).toContain("Error: failed");
});

test("a visitor cannot reach another's controls, handlers or views", async () => {
  const { visit } = await serve([
    NAME,
    `const slider = new Slider(); let clicks = 0; app.get("/state", () => slider.value + " " + clicks);
    <div>{slider}<button onClick={() => clicks++}>Go</button>{view(() => <p>secret of {name}</p>)}</div>`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect(a.urls()).toHaveLength(2);
  for (const [, view] of a.html().matchAll(/data-cellwire-view="(\w+)"/g))
    b.link.send({ type: "watch", view, version: 0 });
  for (const url of a.urls()) expect((await b.ask("POST", url, { value: 7 })).status).toBe(410);
  expect(await a.get("/state")).toBe("0 0");
  for (const url of a.urls()) await a.ask("POST", url, { value: 7 });
  expect([await a.get("/state"), await b.get("/state")]).toEqual(["7 1", "0 0"]);
  expect(b.messages.filter(({ type }) => type === "patch")).toEqual([]);
});

test("packages are shared, and what they register serves every visitor", async () => {
  const files = {
    "node_modules/plugin/package.json": `{ "type": "module", "main": "index.js" }`,
    "node_modules/plugin/index.js": `import { app, formatters } from "cellwire"; let n = 0; export const next = () => ++n;
      app.get("/plugin", (c) => c.text("plugged")); export class Thing {}; formatters.register(Thing, "text/plain", () => "thing")`,
  };
  const { visit } = await serve(
    [`import { next, Thing } from "plugin"; next()`, "new Thing()"],
    files,
  );
  const a = await visit();
  a.session.end();
  const b = await visit();
  expect([a.texts(), b.texts()]).toEqual([
    ["1", "thing"],
    ["2", "thing"],
  ]);
  expect(await b.get("/plugin")).toBe("plugged");
});

test("cache computes once for all, outlives the first visitor, and keeps no failure", async () => {
  const { visit, log } = await serve([
    NAME,
    `const shared = await cache("k", async () => {
      console.log("computing for", visitor());
      if (name === "unlucky") throw new Error("no luck");
      const made = { by: name, ticks: 0 };
      setInterval(() => made.ticks++, 1);
      await new Promise((resolve) => setTimeout(resolve, 5));
      return made;
    });
    app.get("/ticks", () => shared.ticks);
    console.log(shared.by)`,
  ]);
  expect((await visit({ name: "unlucky" })).texts()).toEqual(["no luck"]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect([a.texts(), b.texts()]).toEqual([["a"], ["a"]]);
  expect(log).toEqual(["computing for undefined\n", "computing for undefined\n"]);
  a.session.end();
  const ticks = Number(await b.get("/ticks"));
  await expect.poll(async () => Number(await b.get("/ticks"))).toBeGreaterThan(ticks);
});

test("a shared signal wakes each visitor's views and effects as that visitor", async () => {
  const { visit } = await serve([
    NAME,
    `import { computed, effect } from "cellwire";
    const total = await cache("total", () => signal(0));
    const who = () => visitor().headers.get("name");
    const label = computed(() => who() + total.value);
    effect(() => { console.log(label.value); if (name === "b" && total.value === 1) throw new Error("b's fault") });
    app.post("/add", () => ++total.value);
    view(() => <p>{who()} sees {total.value}</p>)`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  for (const visitor of [a, b]) visitor.watchAll();
  await b.get("/sync");
  expect(await a.ask("POST", "/add")).toEqual({ status: 200, text: "1" });
  await expect
    .poll(() => b.messages.filter(({ type }) => type === "patch").length)
    .toBeGreaterThan(0);
  await b.get("/sync");
  expect(JSON.stringify(b.messages)).not.toContain("a sees");
  expect(b.texts()).toEqual(["b0", "b sees 0", "b1", "b's fault"]);
  a.session.end();
  await b.ask("POST", "/add");
  expect(a.texts()).toEqual(["a0", "a sees 0", "a1"]);
});

test("a logger takes only its own visitor's console", async () => {
  const { visit } = await serve([
    NAME,
    `import { Logger } from "cellwire/log"; const log = new Logger(); if (name === "a") log.captureConsole();
    app.get("/say", () => { console.log(name); return log.lines.map((line) => line.message).join() })`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect([await b.get("/say"), await a.get("/say")]).toEqual(["", "a"]);
  expect([a.texts(), b.texts()]).toEqual([[], ["b"]]);
});

test("ending a session closes what its code opened", async () => {
  const files = { "clock.ts": "export const start = (tick) => globalThis.setInterval(tick, 1)" };
  const { visit } = await serve(
    [
      NAME,
      `import fs from "node:fs"; import { setInterval as every } from "node:timers/promises"; import { spawn } from "node:child_process";
      import { effect } from "cellwire"; import { streamText } from "hono/streaming"; import { start } from "./clock.ts";
      import { Chat } from "cellwire/controls";
      const state = await cache("state", () => ({ ticks: 0, closed: [] }));
      const closes = (what) => () => void state.closed.push(what);
      app.get("/state", (c) => c.json(state));
      if (name === "a") {
        const tick = () => state.ticks++;
        setInterval(tick, 1); start(tick);
        (function again() { tick(); setTimeout(again, 1) })();
        (async () => { for await (const _ of every(1)) tick() })();
        (async () => { for (;;) { await fs.promises.stat("."); tick() } })().finally(closes("loop"));
        fs.watch(__dirname).on("close", closes("watcher"));
        spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"]).on("exit", closes("child"));
        effect(() => closes("effect"));
        app.get("/stream", (c) => streamText(c, (stream) => new Promise(() => stream.onAbort(closes("stream")))));
        new Chat({ reply: (_, { signal }) => new Promise(() => signal.addEventListener("abort", closes("chat"))) }).send("Hi");
        process.on("SIGUSR2", tick);
      }`,
    ],
    files,
    { graceMs: 0 },
  );
  leaveErrorsToEngine();
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  const state = async () => JSON.parse(await b.get("/state"));
  void a.get("/stream");
  await expect.poll(() => a.messages.some(({ type }) => type === "response")).toBe(true);
  a.session.end();
  await expect
    .poll(async () => (await state()).closed.sort())
    .toEqual(["chat", "child", "effect", "loop", "stream", "watcher"]);
  const { ticks } = await state();
  expect(ticks).toBeGreaterThan(0);
  expect((await state()).ticks).toBe(ticks);
  expect(process.listenerCount("SIGUSR2")).toBe(0);
});

test("listeners on a shared emitter or control run as the visitor who added them, and leave too", async () => {
  const { visit } = await serve([
    NAME,
    `import { EventEmitter } from "node:events";
    const { bus, level } = await cache("room", () => ({ bus: new EventEmitter(), level: new Slider() }));
    bus.on("say", (text) => console.log(name, "heard", text)).once("say", () => console.log("once"));
    level.onChange((value) => console.log(name, "saw", value));
    app.post("/say", () => { bus.emit("say", name); level.value++; return bus.listenerCount("say") }); undefined`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect((await a.ask("POST", "/say")).text).toBe("2");
  expect(a.texts()).toEqual(["a heard a", "once", "a saw 1"]);
  expect(b.texts()).toEqual(["b heard a", "once", "b saw 1"]);
  b.session.end();
  expect((await a.ask("POST", "/say")).text).toBe("1");
});
