import { beforeAll, expect, test } from "vitest";
import {
  exposeHost,
  jsonOf,
  ownKernel,
  run,
  sharedKernel,
  started,
  writeFiles,
} from "../fixture.js";

const kernel = sharedKernel();

beforeAll(async () => {
  writeFiles(kernel.folder, { "spin.ts": "export function spin(): void { for (;;); }" });
  await run(
    kernel,
    `import { spin } from "./spin.ts"; import { setTimeout as sleep } from "node:timers/promises"; const kept = 42`,
    `import { execFileSync, spawn } from "node:child_process"; const idle = ["-e", "console.log('go'); setInterval(() => {}, 1e3)"]`,
  );
  await exposeHost(kernel);
});

test.each([
  "while (true) {}",
  "for (let i = 0.5; ; ) i++",
  "await sleep(1); do {} while (true)",
  "while (true) await 0",
  "while (true) try { for (;;); } catch {}",
  "for (const _ of (function* () { while (true) yield })());",
  "const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)); fib(99)",
  "spin()",
  "const list = Array(1e6).fill(0); list.map(() => list.filter((n) => n > 1))",
  "const list = Array(1e6).fill(0), slow = () => list.indexOf(1); list.forEach(slow)",
  "await new Promise(() => {})",
  "new Promise(() => {})",
  "host.publish(new Promise(() => {}))",
])("stops %s and keeps the variables", async (code) => {
  const { done } = await started(kernel, `console.log("go"); ${code}`);
  await kernel.interrupt();
  const { reply, outputs } = await done;
  expect(reply).toMatchObject({ status: "error", ename: "Interrupted" });
  expect(outputs.filter(({ type }) => type === "error")).toHaveLength(1);
  expect(reply.traceback.join("\n")).not.toContain("node:");
  expect(await run(kernel, "let turns = 0; while (turns < kept) turns++; turns")).toBe("42");
});

test.each([
  "while (true) { await sleep(1); ticks++ }",
  "async function tick() { while (true) try { await sleep(1); ticks++ } catch {} }; await tick()",
  "for await (const _ of require('node:timers/promises').setInterval(1)) ticks++",
])("%s does not go on in the background", async (code) => {
  const { done } = await started(kernel, `let ticks = 0; console.log("go"); ${code}`);
  await kernel.interrupt();
  await done;
  expect(await jsonOf(kernel, "-ticks + (await sleep(50), ticks)")).toBe(0);
});

test("stops a timer that the cell waits for, and says so once", async () => {
  const { done } = await started(
    kernel,
    "await new Promise(() => setTimeout(() => { console.log('go'); for (;;); }))",
  );
  await kernel.interrupt();
  expect((await done).outputs.map(({ type, content }) => content.ename ?? type)).toEqual([
    "stream",
    "Interrupted",
  ]);
});

test("stops a route", async () => {
  const { done } = await started(
    kernel,
    `import { app } from "cellwire";
    app.get("/spin", async () => { await sleep(1); console.log("go"); for (;;); });
    await app.request("/spin")`,
  );
  await kernel.interrupt();
  expect((await done).reply.ename).toBe("Interrupted");
  expect(await run(kernel, "kept")).toBe("42");
});

test("stops a child process, awaited or not", async () => {
  const awaited = await started(
    kernel,
    `const child = spawn(process.execPath, idle, { stdio: "inherit" }); await new Promise(() => {})`,
  );
  await kernel.interrupt();
  await awaited.done;
  await expect.poll(() => jsonOf(kernel, "child.signalCode")).toBe("SIGINT");
  const blocked = await started(kernel, `console.log("go"); execFileSync(process.execPath, idle)`);
  await kernel.interrupt();
  expect((await blocked.done).reply.status).toBe("error");
  expect(await run(kernel, "kept")).toBe("42");
});

test("a blocked child is stopped in a loop that catches, and the next cell is not", async () => {
  const { done } = await started(
    kernel,
    `console.log("go"); for (;;) try { execFileSync(process.execPath, idle) } catch {}`,
  );
  await kernel.interrupt();
  await done;
  expect(await run(kernel, "await sleep(100); kept")).toBe("42");
});

test("a slow interrupt spares an earlier cell's child, and the next cell", async () => {
  writeFiles(kernel.folder, {
    "node_modules/waits/index.js":
      "exports.until = (path) => { while (!require('fs').existsSync(path)); }",
  });
  await run(kernel, `import { until } from "waits"; const server = spawn(process.execPath, idle)`);
  const { id, done } = await started(kernel, `console.log("go"); until("released")`);
  await kernel.interrupt();
  await expect.poll(() => kernel.outputsOf(id).stderr).toContain("cannot be interrupted");
  writeFiles(kernel.folder, { released: "" });
  await done;
  expect(await run(kernel, "await sleep(100); server.kill()")).toBe("true");
});

test("an earlier cell's background work goes on", async () => {
  await run(
    kernel,
    "let wake; const later = (async () => { await new Promise((r) => { wake = r }); return 1 })()",
  );
  const { done } = await started(kernel, "console.log('go'); await new Promise(() => {})");
  await kernel.interrupt();
  await done;
  expect(await run(kernel, "wake(); later")).toBe("1");
});

test("stops a timer and a comm handler while no cell runs", async () => {
  const { id } =
    await kernel.execute(`host.acceptComms("spin", () => { console.log("go"); for (;;); });
    void setTimeout(() => { console.log("go"); for (;;); })`);
  for (const count of [1, 2]) {
    if (count === 2) kernel.openComm("spin");
    await expect.poll(() => kernel.outputsOf(id).stdout).toBe("go\n".repeat(count));
    await kernel.interrupt();
    await expect
      .poll(() => kernel.outputsOf(id).outputs.filter((m) => m.content.ename === "Interrupted"))
      .toHaveLength(count);
  }
});

test("an interrupt with nothing to stop does no harm", async () => {
  await kernel.interrupt();
  expect(await run(kernel, "for (var i = 0; i < 3; i++); i")).toBe("3");
});

test("kernel_info and the heartbeat are answered while a cell spins", async () => {
  const { done } = await started(kernel, "console.log('go'); for (;;);");
  expect((await kernel.request("kernel_info_request")).implementation).toBe("cellwire");
  expect((await kernel.probe()).beating).toBe(true);
  await kernel.interrupt();
  await done;
});

test.runIf(process.platform !== "win32")(
  "SIGINT to the process group stops an await, and no more",
  async () => {
    const { done } = await started(kernel, "console.log('go'); await new Promise(() => {})");
    process.kill(-kernel.pid(), "SIGINT");
    expect((await done).reply.ename).toBe("Interrupted");
    expect(await run(kernel, "kept")).toBe("42");
  },
);

test("a library's loop is reported, and the kernel can still be shut down", async () => {
  const stuck = await ownKernel();
  writeFiles(stuck.folder, { "node_modules/spins/index.js": "exports.spin = () => { for (;;); }" });
  const { id } = await started(
    stuck,
    `import { spin } from "spins"; await 1; console.log("go"); spin()`,
  );
  await stuck.interrupt();
  await expect.poll(() => stuck.outputsOf(id).stderr).toContain("restart the kernel");
  expect((await stuck.probe()).exitCode).toBeNull();
  await stuck.request("shutdown_request", {}, { channel: "control" });
  await expect.poll(async () => (await stuck.probe()).exitCode).not.toBeNull();
});

test.each(["finally", "catch"])(
  "an interrupted cell's %s block finishes, and no more runs",
  async (kind) => {
    const { done } = await started(
      kernel,
      `const steps = []; let resume; const pause = () => new Promise((r) => setTimeout(r));
    try { console.log("waiting"); await new Promise((r) => { resume = r }); steps.push("went on") }
    ${kind} { await pause(); steps.push("rolled back"); await pause(); steps.push("released") }
    steps.push("went on")`,
    );
    await kernel.interrupt();
    expect((await done).error?.ename).toBe("Interrupted");
    await run(kernel, "resume()");
    await expect.poll(() => jsonOf(kernel, "steps")).toEqual(["rolled back", "released"]);
  },
);
