import { execFile, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { comeAndGo } from "../support/crowd.js";
import { isAlive } from "../support/processes.js";
import { cliPath } from "../support/scratch.js";
import { folderWith, startServe } from "../support/serve.js";
import { fetchPage } from "../support/visitor.js";

test("200 visitors who leave at random moments take nothing from a generic-pool", async () => {
  const { state, served } = await comeAndGo(`import { createPool } from "generic-pool";
    const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
    const pool = await cache("pool", () => createPool({ async create() { await pause(); return {} }, destroy: pause }, { max: 4 }));
    async function use() {
      const db = await pool.acquire();
      try { await pause() } finally { await pause(); await pool.release(db) }
    }
    const state = () => ({ borrowed: pool.borrowed, pending: pool.pending, available: pool.available })`);
  await expect
    .poll(state)
    .toMatchObject({ staying: 0, unfinished: 0, borrowed: 0, pending: 0, available: 4 });
  expect((await state()).afterLeaving).toBeGreaterThan(200);
  expect(served.log()).not.toContain("Error");
});

/** Notes the ids of its process, a child and a grandchild, and then spins. */
const SPINS = `import { spawn } from "node:child_process"; import { once } from "node:events"; import fs from "node:fs";
  const child = spawn("sh", ["-c", "sleep 600 & echo $!; wait"]); const [grandchild] = await once(child.stdout, "data");
  fs.writeFileSync("ids.tmp", [process.pid, child.pid, Number(grandchild)].join()); fs.renameSync("ids.tmp", "ids"); while (true) {}`;

test.each(["run", "serve"])("kill -9 on cellwire %s leaves no process behind", async (command) => {
  const cwd = folderWith({ "app.ipynb": [SPINS] });
  const served = command === "serve" && (await startServe(join(cwd, "app.ipynb")));
  const child = served
    ? served.child
    : spawn(process.execPath, [cliPath, "run", "app.ipynb"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  if (served) fetchPage(served.url).catch(() => {});
  await expect.poll(() => existsSync(join(cwd, "ids"))).toBe(true);
  const ids = readFileSync(join(cwd, "ids"), "utf8").split(",").map(Number);
  expect(ids.filter(isAlive)).toHaveLength(3);
  child.kill("SIGKILL");
  await expect.poll(() => ids.filter(isAlive)).toEqual([]);
});

const CLEANS_UP = `import { cache, onCleanup } from "cellwire"; import { appendFile } from "node:fs/promises";
  await cache("db", () => onCleanup(() => appendFile("notes", "cache")));
  onCleanup(() => appendFile("notes", "cell ")); console.log("ran")`;

test("serve runs the cleanups of sessions and then of cached values before it exits", async () => {
  const folder = folderWith({ "app.ipynb": [CLEANS_UP] });
  const served = await startServe(join(folder, "app.ipynb"));
  await fetchPage(served.url);
  expect(await served.stop()).toBe(0);
  expect(readFileSync(join(folder, "notes"), "utf8")).toBe("cell cache");
});

test("run has the kernel's loader and global scope, and runs the cleanups before it exits", async () => {
  const cwd = folderWith({
    "app.ipynb": [
      CLEANS_UP,
      `var base = 10; import { read } from "./reads.ts"; import { Worker } from "node:worker_threads";
      const [sent] = await require("events").once(new Worker("./job.ts"), "message");
      console.log(read(), eval("base * 2"), new Function("return base")(), sent)`,
    ],
    "reads.ts": "export const read = () => globalThis.base",
    "job.ts":
      'import { parentPort } from "node:worker_threads"; parentPort!.postMessage(7 as number)',
  });
  await promisify(execFile)(process.execPath, [cliPath, "run", "app.ipynb"], { cwd });
  const { cells } = JSON.parse(readFileSync(join(cwd, "app.out.ipynb"), "utf8"));
  expect(cells[1].outputs[0].text).toEqual(["10 20 10 7\n"]);
  expect(readFileSync(join(cwd, "notes"), "utf8")).toBe("cell cache");
});

test("process.exit in a job still calls a cleanup", async () => {
  const cell = `import { onCleanup } from "cellwire"; onCleanup(() => console.error("clean" + "ed")); process.exit(0)`;
  const cwd = folderWith({ "app.ipynb": [cell] });
  const { stderr } = await promisify(execFile)(process.execPath, [cliPath, "run", "app.ipynb"], {
    cwd,
  });
  expect(stderr).toContain("cleaned");
});
