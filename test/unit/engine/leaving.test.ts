import { expect, test } from "vitest";
import { isAlive } from "../../support/processes.js";
import { leaveErrorsToEngine, serve } from "./visitors.js";

const START = `import { app, cache, onCleanup, swap, visitor } from "cellwire"; import { Button } from "cellwire/controls";
  import { once } from "node:events"; import { exec, spawn } from "node:child_process"; import { promisify } from "node:util";
  import { setTimeout as sleep } from "node:timers/promises"; import { Worker } from "node:worker_threads"; import net from "node:net";
  const notes = await cache("notes", () => []), leaves = visitor().headers.get("name") === "leaves";
  app.get("/notes", (c) => c.json(notes)); undefined`;

/** Runs `cell` for a visitor, who leaves once it has noted "started". Returns a reader of the notes. */
async function leaveDuring(cell: string, graceMs: number, options = {}) {
  const cells = [START, `if (leaves) { ${cell} }`, `if (leaves) notes.push("a later cell")`];
  const { visit, program, log } = await serve(cells, { "job.ts": "for (;;) {}" }, { graceMs });
  leaveErrorsToEngine();
  const stays = await visit();
  const notes = async () => JSON.parse(await stays.get("/notes"));
  const visitor = { url: "", headers: new Headers({ name: "leaves" }) };
  const session = program.start({ visitor, interactive: true, trusted: false, ...options });
  await expect.poll(notes).toContain("started");
  await session.end();
  return { notes, log, stays };
}

const guarded = (work: string) => `try { notes.push("started"); ${work} } finally {
  await sleep(0); for (const step of ["rolled back", "released"]) notes.push(await step) }`;

test.each([
  "await swap('#none', 'x')",
  "await prompt('Name?')",
  "await new Button().nextClick()",
  "for await (const _ of new Button().clicks());",
  `await once(new Worker(__dirname + "/job.ts"), "message")`,
  `await once(spawn("sleep", ["600"]), "exit")`,
])("a wait that only the visitor could end is ended with the session: %s", async (work) => {
  const prompt = () => new Promise(() => {});
  const { notes, log } = await leaveDuring(guarded(work), 600_000, { prompt });
  await expect.poll(notes).toEqual(["started", "rolled back", "released"]);
  expect(log).toEqual([]);
});

test.each([
  "for (;;) await sleep(1)",
  "while (true) try { await new Promise((r) => setTimeout(r, 1)) } catch {}",
  "const poll = async () => { await sleep(1); await poll() }; await poll()",
  "await sleep(600_000)",
  `await promisify(exec)("exec sleep 600")`,
  `const server = await cache("server", async () => { const made = net.createServer().listen(0, "127.0.0.1"); await once(made, "listening"); return made });
    await once(net.connect(server.address().port, "127.0.0.1"), "data")`,
])("work that outlasts the grace period is ended, and its finally runs: %s", async (work) => {
  const { notes } = await leaveDuring(guarded(work), 100);
  await expect.poll(notes).toEqual(["started", "rolled back", "released"]);
});

test("within the grace period, loops, timeouts and commands finish", async () => {
  const work = `setTimeout(() => notes.push("timeout"), 300); for (let i = 0; i < 20; i++) await sleep(20);
    notes.push((await promisify(exec)("echo command")).stdout.trim())`;
  const { notes } = await leaveDuring(guarded(work), 600_000);
  await expect.poll(notes).toEqual(["started", "timeout", "command", "rolled back", "released"]);
});

test("cleanups run the newest first, and their errors go to the log", async () => {
  const { notes, log, stays } = await leaveDuring(
    `onCleanup(() => notes.push("first")); onCleanup(async () => { await sleep(5); notes.push("second"); throw new Error("no luck") });
    notes.push("started"); await new Button().nextClick()`,
    600_000,
  );
  expect(await notes()).toEqual(["started", "second", "first"]);
  expect([log, stays.texts()]).toEqual([[expect.stringContaining("no luck")], []]);
});

test("a child that a cached pool starts for a visitor outlives that visitor, and ends with the pool", async () => {
  const { visit, program, log } = await serve(
    [
      START,
      `const pool = await cache("pool", () => {
        let child; onCleanup(() => console.log("pool closed"));
        return { get: () => (child ??= spawn("sleep", ["600"])) } });
      app.get("/killed", () => pool.get().killed); pool.get().pid`,
    ],
    {},
    { graceMs: 0 },
  );
  const [first, second] = [await visit(), await visit()];
  await first.session.end();
  expect(await second.get("/killed")).toBe("false");
  await program.close();
  expect(log).toEqual(["pool closed\n"]);
  await expect.poll(() => isAlive(Number(first.texts()[0]))).toBe(false);
});
