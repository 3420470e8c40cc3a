/** 200 visitors of the real server, who leave at random moments while they use a pool. */
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import fc from "fast-check";
import { onTestFinished } from "vitest";
import { checkout } from "./scratch.js";
import { folderWith, startServe } from "./serve.js";
import { connect, fetchPage } from "./visitor.js";

const VISITORS = 200;

/**
 * `setup` declares `use(how)`, which holds a connection for a moment, and `state()`. Each visitor
 * calls `use` from a cell, a route, an interval and an endless loop. Returns a reader of the state.
 */
export async function comeAndGo(setup: string, env = {}) {
  const folder = folderWith({
    "app.ipynb": [
      `import { app, cache, onCleanup, visitor } from "cellwire"; ${setup};
      const counts = await cache("counts", () => ({ begun: 0, done: 0, afterLeaving: 0, left: 0 }));
      let hasLeft = false; onCleanup(() => { hasLeft = true; counts.left++ });
      async function work() { counts.begun++; try { await use() } finally { counts.done++; counts.afterLeaving += hasLeft } }
      app.get("/state", async (c) => c.json({ ...counts, ...(await state()) }));
      app.post("/work", async () => { await work(); return "" }); undefined`,
      `if (!visitor().headers.has("watcher")) {
        setInterval(work, 60); void (async () => { for (;;) await work() })(); void work() }`,
    ],
  });
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"), "junction");
  const limits = { CELLWIRE_KEEP_SECONDS: "0", CELLWIRE_GRACE_SECONDS: "0.2", ...env };
  const served = await startServe(join(folder, "app.ipynb"), [], limits);
  onTestFinished(async () => void (await served.stop("SIGKILL")));
  const watcher = await connect(await fetchPage(served.url, { watcher: "yes" }));
  const stays = fc.sample(fc.nat(80), { seed: 19, numRuns: VISITORS });
  async function visit() {
    for (let stay = stays.pop(); stay !== undefined; stay = stays.pop()) {
      const visitor = await connect(await fetchPage(served.url));
      void visitor.request("POST", "/work");
      // The moment of leaving is what varies, so this is no wait for a condition.
      await delay(stay);
      visitor.socket.terminate();
    }
  }
  await Promise.all(Array.from({ length: 10 }, visit));
  async function state() {
    const { begun, done, left, ...rest } = JSON.parse(await watcher.request("GET", "/state"));
    return { unfinished: begun - done, staying: VISITORS - left, ...rest };
  }
  return { served, state };
}
