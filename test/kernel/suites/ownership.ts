import { beforeAll, expect, test } from "vitest";
import { jsonOf, run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();
let cells = 0;

/** Returns a function that runs one cell, each time with other code. */
function newCell() {
  const cellId = `cell-${++cells}`;
  const runIt = async (code: string) => {
    const execution = await kernel.execute(`${code}\n;undefined`, { cellId });
    expect(execution.error?.traceback.join("\n")).toBeUndefined();
    return execution;
  };
  return Object.assign(runIt, { cellId });
}

/** What has been noted since the last call. */
const notes = () => jsonOf(kernel, "log.splice(0)");
const noted = (note: string) => expect.poll(() => jsonOf(kernel, "log")).toContain(note);
/** Timers fire in order, so any interval of 1 ms that is left has fired by the end of this. */
const TEN_TURNS = "for (let i = 0; i < 10; i++) await new Promise((r) => setTimeout(r, 2))";

async function notesAfterAWhile(cause = "") {
  await run(kernel, `${TEN_TURNS}; log.length = 0; ${cause}; ${TEN_TURNS}`);
  return [...new Set(await notes())];
}

beforeAll(async () => {
  writeFiles(kernel.folder, {
    "clock.ts": `import { setInterval as every } from "node:timers";
      export const start = (tick) => { setInterval(tick, 1); every(tick, 1) }`,
    "watched.txt": "",
  });
  await run(
    kernel,
    `import { app, cache, effect, onCleanup, signal } from "cellwire"; import { Slider } from "cellwire/controls";
    import { afterCell } from "cellwire/notebook"; import { EventEmitter, on, once } from "node:events";
    import fs from "node:fs"; import http from "node:http"; import * as timers from "node:timers/promises";
    import { start } from "./clock.ts";
    const unowned = await cache("resource", () => new (require("async_hooks").AsyncResource)("package"));
    const log = [], bus = new (class extends EventEmitter {})(), target = new EventTarget();
    const level = signal(0), slider = new Slider(), state = { bus };
    const cause = () => { bus.emit("say"); target.dispatchEvent(new Event("say")); process.emit("say");
      level.value++; slider.value = level.value % 100; fs.writeFileSync("watched.txt", "x") }`,
  );
});

test.each([
  "setInterval(() => NOTE, 1)",
  "globalThis.setInterval(() => NOTE, 1)",
  `require("timers").setInterval(() => NOTE, 1)`,
  "start(() => NOTE)",
  "await new Promise((resolve) => resolve(setInterval(() => NOTE, 1)))",
  `const own = new EventEmitter().on("go", () => setInterval(() => NOTE, 1)); unowned.runInAsyncScope(() => own.emit("go"))`,
  "(function again() { NOTE; setTimeout(again, 1) })()",
  "const poll = async () => { await 0; NOTE; setTimeout(() => poll(), 1) }; poll()",
  "const timer = setTimeout(function () { NOTE; this.refresh() }, 1)",
  "(async () => { for await (const _ of timers.setInterval(1)) NOTE })()",
  `bus.on("say", () => NOTE)`,
  `state?.bus.prependListener("say", () => NOTE)`,
  `(async () => { for await (const _ of on(bus, "say")) NOTE })()`,
  `target.addEventListener("say", () => NOTE, true)`,
  `target.addEventListener("say", { handleEvent() { NOTE } })`,
  `process.on("say", () => NOTE)`,
  `fs.watch("watched.txt", () => NOTE)`,
  "effect(() => void (level.value, NOTE))",
  "const own = signal(0); effect(() => void (own.value, NOTE)); state.own ??= []; state.own.push(own)",
  "slider.onChange(() => NOTE)",
  "(async () => { for await (const _ of slider.changes()) NOTE })()",
  "afterCell(() => NOTE)",
])("only the last run's %s goes on, until its cell is deleted", async (code) => {
  const cell = newCell();
  const cause = "cause(); for (const own of state.own ?? []) own.value++";
  // A name of its own, since the old run's functions would find the new run's.
  const version = (note: string) => `{ ${code.replaceAll("NOTE", `log.push("${note}")`)} }`;
  const first = await cell(version("old"));
  await cell(version("new"));
  expect(await notesAfterAWhile(cause)).toEqual(["new"]);
  await kernel.execute("", { deletedCells: [cell.cellId] });
  expect(await notesAfterAWhile(cause)).toEqual([]);
  expect(kernel.outputsOf(first.id).error).toBeUndefined();
});

test("a server's port is free for the next run", async () => {
  const cell = newCell();
  const serve = (text: string, port: string) =>
    `const server = http.createServer((_, out) => out.end("${text}"));
    await new Promise((done, fail) => server.listen(${port}, "127.0.0.1", done).on("error", fail));
    const { port } = server.address(); log.push(await (await fetch("http://127.0.0.1:" + port)).text())`;
  await cell(serve("old", "0"));
  await cell(`${serve("new", "port").replace("log.push(", `${TEN_TURNS}; log.push(`)}`);
  expect(await notes()).toEqual(["old", "new"]);
  await cell("");
  expect(await jsonOf(kernel, "server.listening")).toBe(false);
});

test("work that is under way finishes, with its finally blocks", async () => {
  const cell = newCell();
  await cell(`const gate = new EventEmitter(), opened = once(gate, "open"), { PassThrough } = require("stream");
    const pipe = new PassThrough(); let text = "";
    pipe.on("data", (part) => { text += part }).on("end", () => log.push(text));
    setTimeout(() => log.push("timeout"), 150);
    new Promise((resolve) => { const poll = setInterval(() => text && resolve(clearInterval(poll)), 1) }).then(() => log.push("polled"));
    new Promise((resolve) => bus.on("done", () => resolve())).then(() => log.push("awaited event"));
    (async () => { try { await opened; log.push("work") } finally {
      await timers.setTimeout(1); await new Promise((r) => setTimeout(() => r(), 1)); log.push("finally") } })();
    (async () => { try { await slider.nextChange() } finally { log.push("waited for the user") } })()`);
  await cell(`gate.emit("open"); bus.emit("done"); pipe.end("stream")`);
  for (const note of ["timeout", "finally", "polled"]) await noted(note);
  expect((await notes()).sort()).toEqual(
    [
      "awaited event",
      "finally",
      "polled",
      "stream",
      "timeout",
      "waited for the user",
      "work",
    ].sort(),
  );
});

test("cleanups run once, the newest first, and the next run waits for them", async () => {
  const cell = newCell();
  await cell(`const name = "old"; onCleanup(() => log.push("first " + name));
    onCleanup(async () => { await timers.setTimeout(20); log.push("second") });
    setTimeout(() => { onCleanup(() => log.push("from a timer")); log.push("added") })`);
  await noted("added");
  await cell(`const name = "new"; log.push("next run")`);
  await cell("");
  expect(await notes()).toEqual(["added", "from a timer", "second", "first old", "next run"]);
});

test("a cell that failed is cleaned up, and a cleanup that throws stops no other", async () => {
  const { cellId } = newCell();
  await kernel.execute(
    `onCleanup(() => log.push("cleaned")); onCleanup(() => { throw new Error("no luck") }); throw 1`,
    { cellId },
  );
  const from = kernel.messages.length;
  const { result } = await kernel.execute("42", { cellId });
  expect([result, await notes()]).toEqual(["42", ["cleaned"]]);
  await expect
    .poll(() => JSON.stringify(kernel.messages.slice(from)) + kernel.log())
    .toContain("no luck");
  expect((await kernel.execute("onCleanup(1)")).error?.evalue).toContain("takes a function");
});

test("what is made in cache outlasts a rerun, unless the computation fails", async () => {
  const cell = newCell();
  const code = `const { timer, control } = await cache("clock", () => {
    onCleanup(() => log.push("dropped")); effect(() => void (level.value, log.push("effect")));
    return { timer: setInterval(() => log.push("tick"), 1), control: new Slider() } });
    control.onChange(() => changes++); let changes = 0`;
  await cell(code);
  await cell(code);
  expect((await notesAfterAWhile("cause(); control.value = 5")).sort()).toEqual(["effect", "tick"]);
  expect(await jsonOf(kernel, "changes")).toBe(1);
  await run(
    kernel,
    `clearInterval(timer); log.length = 0; await cache("fails", () => {
      setInterval(() => log.push("left"), 1); onCleanup(() => { state.wasCleaned = true }); throw 1 }).catch(() => {})`,
  );
  expect([await notesAfterAWhile(), await jsonOf(kernel, "state.wasCleaned")]).toEqual([[], true]);
});

test("what a listener or an effect starts belongs to its own cell, not to the one that set it off", async () => {
  const [listening, setting] = [newCell(), newCell()];
  await listening(`const trigger = signal(0);
    effect(() => void (trigger.value && setInterval(() => log.push("effect"), 1)));
    bus.on("go", () => setInterval(() => log.push("listener"), 1))`);
  await setting(`trigger.value++; bus.emit("go")`);
  await setting("");
  expect((await notesAfterAWhile()).sort()).toEqual(["effect", "listener"]);
  await listening("");
  expect(await notesAfterAWhile()).toEqual([]);
});

test("a route that an old run adds late does not replace the new run's", async () => {
  const cell = newCell();
  await cell(`once(bus, "late").then(() => app.get("/which", (c) => c.text("old")))`);
  await cell(`app.get("/which", (c) => c.text("new")); bus.emit("late")`);
  expect(await jsonOf(kernel, `await (await app.request("/which")).text()`)).toBe("new");
});

test("a call that only looks like a timer or a listener is left alone", async () => {
  await run(
    kernel,
    `const calls = [], odd = { on(a, b) { calls.push([this === odd, a, b]); return 7 }, listen: () => 8 };
    const own = ((setInterval) => setInterval(1))((n) => n + 1), none = undefined;
    const sleepy = await (async ({ setTimeout }) => await setTimeout(1, "woke"))(timers)`,
  );
  expect(
    await jsonOf(kernel, "[odd.on(1, 2), odd.listen(), calls, own, sleepy, none?.a.on(1, 2) ?? 0]"),
  ).toEqual([7, 8, [[true, 1, 2]], 2, "woke", 0]);
  expect((await kernel.execute("log.on(1, 2)")).error?.evalue).toBe(
    "(intermediate value).on is not a function",
  );
});

test("Node's modules are the same however they are imported", async () => {
  await run(
    kernel,
    `import * as all from "fs"; import { exec } from "node:child_process"; import { promisify } from "node:util"`,
  );
  const same = `[fs === require("fs"), all.watch === fs.watch, EventEmitter === require("events"),
    (await promisify(exec)("echo hi")).stdout.trim(), await promisify(require("timers").setTimeout)(1, "late")]`;
  expect(await jsonOf(kernel, same)).toEqual([true, true, true, "hi", "late"]);
});
