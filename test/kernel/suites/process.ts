import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { isAlive } from "../../support/processes.js";
import {
  jsonOf,
  ownKernel,
  run,
  sharedKernel,
  started,
  testedNode,
  writeFiles,
} from "../fixture.js";

const kernel = sharedKernel();
const headless = { allow_stdin: false };

describe("late output", () => {
  test.each([
    `[1].forEach(async () => { throw new Error("late") })`,
    `void Promise.reject(new Error("late"))`,
    `process.nextTick(() => console.log("late"))`,
    `void setImmediate(() => console.log("late"))`,
    `void setTimeout(() => { throw new Error("late") })`,
    `process.nextTick(() => console.log("late")); throw new Error("first")`,
  ])("of %s comes before a headless cell is idle", async (code) => {
    const { id } = await kernel.execute(code, headless);
    const own = kernel.messages.filter((m) => m.parent === id && m.channel === "iopub");
    const late = own.findIndex(({ content }) => /^late/.test(content.text ?? content.evalue));
    expect(late).toBeGreaterThan(0);
    expect(late).toBeLessThan(own.findIndex((m) => m.content.execution_state === "idle"));
  });

  test("of a finished headless cell goes to the cell that runs", async () => {
    await kernel.execute(
      `let release; const job = new Promise((go) => { release = go }).then(() => console.log("late"))`,
      headless,
    );
    expect((await kernel.execute("release(); await job", headless)).stdout).toBe("late\n");
  });
});

test("a character that is split between writes stays whole, and half of one is U+FFFD", async () => {
  const { stdout } = await kernel.execute(
    `for (const unit of "a😀".split("")) { process.stdout.write(unit); await new Promise(setImmediate) }
     console.log("ok 😀".slice(0, 4)); void process.stdout.write("\\ud83d")`,
  );
  expect(stdout).toBe("a😀ok \ufffd\n\ufffd");
});

test("what a cell reads from a child has no colours", async () => {
  const read = `String(require("node:child_process").execFileSync(process.execPath, ["-p", "1"]))`;
  expect(await jsonOf(kernel, read)).toBe("1\n");
});

test("a deleted cell's routes, middleware, effects, listeners and hooks end", async () => {
  await run(
    kernel,
    `import { app, effect, signal } from "cellwire";
     import { Slider } from "cellwire/controls";
     import { afterCell } from "cellwire/notebook";
     const count = signal(0), slider = new Slider(), heard = new Set();
     const probe = async () => {
       const hooked = heard.has("hook");
       heard.clear(); count.value++; slider.value++;
       await new Promise(setImmediate);
       return [(await app.request("/mine")).status, hooked, ...heard];
     }`,
  );
  await kernel.execute(
    `app.use(async (c, next) => c.text("no", 403)); app.get("/mine", (c) => c.text("mine"));
     effect(() => { count.value; heard.add("effect") });
     slider.onChange(() => heard.add("listener"));
     void afterCell(() => heard.add("hook"))`,
    { cellId: "doomed" },
  );
  await kernel.execute("", { deletedCells: ["another", 7] });
  expect((await jsonOf(kernel, "await probe()")).sort()).toEqual([403, "effect", "listener", true]);
  await kernel.execute("heard.clear()", { deletedCells: ["doomed"] });
  expect(await jsonOf(kernel, "await probe()")).toEqual([404, false]);
});

describe.runIf(process.platform !== "win32")("children", () => {
  const START = `import { execSync, spawn } from "node:child_process";
    import { once } from "node:events";
    await once(spawn("true"), "exit");
    const stubborn = spawn("sh", ["-c", "trap '' TERM; echo; exec sleep 100"]);
    await once(stubborn.stdout, "data");
    const pids = [
      spawn("sleep", ["100"], { detached: true, stdio: "ignore" }).pid,
      spawn("sleep", ["100"]).pid,
      stubborn.pid,
      Number(execSync("sleep 100 >/dev/null 2>&1 & echo $!")),
    ]`;

  test.each([
    ["a restart", (own) => own.restart()],
    ["a crash", (own) => process.kill(own.pid(), "SIGKILL")],
  ])("and theirs end at %s, unless detached", async (_name, end) => {
    const own = await ownKernel();
    await run(own, START);
    const [detached, ...others] = await jsonOf(own, "pids");
    onTestFinished(() => void process.kill(detached));
    expect(others.map(isAlive)).toEqual([true, true, true]);
    await end(own);
    await expect.poll(() => others.filter(isAlive)).toEqual([]);
    expect(isAlive(detached)).toBe(true);
  });

  test("end with a kernel that a wrapper script started", async () => {
    const node = join(kernel.folder, "wrapper.sh");
    writeFileSync(node, `#!/bin/sh\n"${testedNode()}" "$@"\nexit $?\n`, { mode: 0o755 });
    const own = await ownKernel({ node });
    await run(own, START);
    const [detached, plain, stubborn, grandchild] = await jsonOf(own, "pids");
    // Such a kernel has no process group of its own, through which to reach a grandchild.
    onTestFinished(() => [detached, grandchild].forEach((pid) => void process.kill(pid)));
    own.send("execute_request", { code: "process.exit(1)" });
    await expect.poll(() => [plain, stubborn].filter(isAlive)).toEqual([]);
  });
});

test("without gc or the inspector, messages arrive, an await is interrupted, and the log says so once", async () => {
  writeFiles(kernel.folder, {
    "bare.cjs": `require("node:v8").setFlagsFromString = () => {};
      require("node:inspector").Session.prototype.connectToMainThread = undefined;`,
  });
  const own = await ownKernel({ env: { NODE_OPTIONS: `--require "${kernel.folder}/bare.cjs"` } });
  for (let round = 0; round < 2; round++) {
    const buffers = [new Uint8Array(5 << 20)];
    const reply = await own.request("execute_request", { code: "1" }, { buffers });
    expect(reply.status).toBe("ok");
    const waiting = own.execute(`console.log("go"); await new Promise(() => {})`);
    await own.waitFor((m) => m.parent === waiting.id && m.type === "stream");
    await own.interrupt();
    expect((await waiting).error?.ename).toBe("Interrupted");
  }
  expect(own.log().match(/no access to gc|Without Node's inspector/g)).toHaveLength(2);
});

test("cleanups run when the kernel restarts, also while a cell spins", async () => {
  const own = await ownKernel();
  await run(
    own,
    `import { onCleanup } from "cellwire"; import { writeFile } from "node:fs/promises";
    onCleanup(async () => { for (const text of ["closing", "closed"]) await writeFile("notes", text) })`,
  );
  await started(own, "console.log('spinning'); for (;;);");
  await own.restart();
  expect(await jsonOf(own, 'require("fs").readFileSync("notes", "utf8")')).toBe("closed");
});
