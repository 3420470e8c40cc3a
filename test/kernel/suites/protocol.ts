import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliPath } from "../../support/scratch.js";
import { jsonOf, ownKernel, run, sharedKernel, testedNode, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

function isRunning(pid: number) {
  const { stdout } = spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" });
  return /^\s*[^Z\s]/.test(stdout);
}

test("a message with a wrong signature is dropped", async () => {
  const id = kernel.send("execute_request", { code: "globalThis.forged = true" }, { key: "wrong" });
  expect(await jsonOf(kernel, "typeof forged")).toBe("undefined");
  expect(kernel.messages.filter((m) => m.parent === id)).toEqual([]);
  await expect.poll(kernel.log).toContain("its signature is wrong");
});

test.each(["execute", "complete", "inspect", "is_complete", "history", "comm_info", "unheard_of"])(
  "an empty %s_request gets a reply",
  async (type) => {
    expect(await kernel.request(`${type}_request`)).toHaveProperty("status");
  },
);

test("silent and unstored cells leave the count and the history alone", async () => {
  const { reply } = await kernel.execute("'stored'");
  const silent = await kernel.execute("console.log(1); 2", { silent: true });
  const unstored = await kernel.execute("3", { store_history: false });
  expect(
    kernel.messages
      .filter((m) => m.parent === silent.id && m.channel === "iopub")
      .map((m) => m.type),
  ).toEqual(["status", "status"]);
  expect([unstored.result, unstored.reply.execution_count]).toEqual(["3", reply.execution_count]);
  const { history } = await kernel.request("history_request", { hist_access_type: "tail", n: 1 });
  expect(history).toEqual([[1, reply.execution_count, "'stored'"]]);
});

test("user expressions are evaluated after the cell, each by itself", async () => {
  const { reply } = await kernel.execute("const base = 2", {
    user_expressions: { good: "base * 2", bad: "absent" },
  });
  expect(reply.user_expressions).toMatchObject({
    good: { status: "ok", data: { "text/plain": "4" } },
    bad: { status: "error", ename: "ReferenceError" },
  });
});

test.each([
  [true, "aborted"],
  [false, "ok"],
])(
  "with stop_on_error %s, the cells queued behind a failure are %s",
  async (stop_on_error, status) => {
    const queued = [
      kernel.execute("await new Promise((r) => setTimeout(r, 100)); throw 1", { stop_on_error }),
      kernel.execute("1"),
      kernel.execute("2"),
    ];
    const replies = (await Promise.all(queued)).map(({ reply }) => reply);
    expect(replies.map((reply) => reply.status)).toEqual(["error", status, status]);
    expect("execution_count" in replies[2]).toBe(status === "ok");
    expect(await run(kernel, "3")).toBe("3");
  },
);

test("a restart forgets everything, and a shutdown exits cleanly past open handles", async () => {
  const own = await ownKernel();
  await run(own, "const before = 1");
  await own.restart();
  const { result, reply } = await own.execute(
    "setInterval(() => {}, 10); typeof before === 'undefined'",
  );
  expect([result, reply.execution_count]).toEqual(["true", 1]);
  expect(await own.request("shutdown_request", { restart: false }, { channel: "control" })).toEqual(
    { status: "ok", restart: false },
  );
  await expect.poll(async () => (await own.probe()).exitCode).toBe(0);
});

test("process.exit in a cell ends the kernel with its code", async () => {
  const own = await ownKernel();
  own.send("execute_request", { code: "process.exit(3)" });
  await expect.poll(async () => (await own.probe()).exitCode).toBe(3);
});

test.runIf(process.platform !== "win32")(
  "the kernel ends when its parent does, even while it spins",
  async () => {
    const own = await ownKernel();
    own.send("execute_request", { code: "console.log('go'); for (;;);" });
    await own.waitFor((m) => m.type === "stream");
    expect(isRunning(own.pid())).toBe(true);
    process.kill(own.driverPid, "SIGKILL");
    await expect.poll(() => isRunning(own.pid())).toBe(false);
  },
);

test.each([
  [undefined, "ENOENT"],
  ["{", "JSON"],
  ["{}", "no shell_port"],
  ['{ "key": "k", "signature_scheme": "hmac-none" }', "hmac-none"],
])("the connection file %s is refused with its reason", (text, reason) => {
  const name = `connection-${reason}.json`;
  if (text) writeFiles(kernel.folder, { [name]: text });
  const { status, stderr } = spawnSync(
    testedNode(),
    [cliPath, "kernel", join(kernel.folder, name)],
    { encoding: "utf8" },
  );
  expect(stderr.replaceAll(name, "")).toContain(reason);
  expect(status).toBe(1);
});
