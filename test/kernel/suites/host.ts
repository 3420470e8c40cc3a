import { randomBytes } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { exposeHost, jsonOf, run, sharedKernel, started } from "../fixture.js";

const kernel = sharedKernel();
beforeAll(() => exposeHost(kernel));

const childrenOf = (id: string) =>
  kernel.messages.filter((m) => m.parent === id).map((m) => m.content.execution_state ?? m.type);
const idleOf = (id: string) =>
  kernel.waitFor((m) => m.parent === id && m.content.execution_state === "idle");
const answerTo = (id: string) => kernel.waitFor((m) => m.parent === id && m.type === "comm_msg");

async function openComm(handler: string, options = "{}") {
  const { id: cell } = await kernel.execute(
    `{ const comm = host.openComm("t", { data: {} }, ${options}); comm.onMessage = ${handler}; void 0 }`,
  );
  const opening = await kernel.waitFor((m) => m.parent === cell && m.type === "comm_open");
  return { cell, comm: opening.content.comm_id };
}

describe("comms", () => {
  test("carry data and buffers both ways", async () => {
    const { comm } = await openComm("(message) => comm.send(message)");
    const buffers = [randomBytes(1_000_000), Buffer.alloc(0), randomBytes(3)];
    const id = kernel.sendComm(comm, { text: "é😀" }, buffers);
    const answer = await answerTo(id);
    expect(answer.content).toEqual({ comm_id: comm, data: { text: "é😀" } });
    expect(answer.buffers.map((buffer) => buffer.toString("hex"))).toEqual(
      buffers.map((buffer) => buffer.toString("hex")),
    );
    await idleOf(id);
    expect(childrenOf(id)).toEqual(["busy", "comm_msg", "idle"]);
  });

  test("a sent view is taken as it was, and stays the sender's", async () => {
    const { comm } = await openComm(
      "() => { const all = Uint8Array.of(1, 2, 3); comm.send({ data: {}, buffers: [all.subarray(1)] }); all.fill(all.length); globalThis.sent = [...all] }",
    );
    expect([...((await answerTo(kernel.sendComm(comm, {}))).buffers[0] ?? [])]).toEqual([2, 3]);
    expect(await jsonOf(kernel, "sent")).toEqual([3, 3, 3]);
  });

  test("the front end can open, list and close them; an unknown target is closed", async () => {
    await run(
      kernel,
      `let events = []; host.acceptComms("known", (comm, { data }) => { events.push(data); comm.onClose = () => events.push("closed") })`,
    );
    const [known, unknown] = [kernel.openComm("known", { a: 1 }), kernel.openComm("unknown")];
    await kernel.waitFor((m) => m.type === "comm_close" && m.content.comm_id === unknown);
    expect((await kernel.request("comm_info_request", { target_name: "known" })).comms).toEqual({
      [known]: { target_name: "known" },
    });
    kernel.send("comm_close", { comm_id: known, data: {} });
    expect(await jsonOf(kernel, "events")).toEqual([{ a: 1 }, "closed"]);
    expect((await kernel.request("comm_info_request")).comms).not.toHaveProperty(known);
  });

  test("a handler's output and error go to the cell that opened the comm", async () => {
    const { cell, comm } = await openComm(
      "() => { console.log('heard'); throw new Error('oops') }",
    );
    await run(kernel, "1");
    await idleOf(kernel.sendComm(comm, {}));
    expect(kernel.outputsOf(cell)).toMatchObject({ stdout: "heard\n", error: { evalue: "oops" } });
  });

  test("inside runInCell, outputs go to that cell and answers keep their parent", async () => {
    const { id: owner } = await kernel.execute("const owner = host.currentCell()");
    const { comm } = await openComm(
      "() => host.runInCell(owner, async () => { await 1; console.log('here'); comm.send({ data: {} }) })",
    );
    await answerTo(kernel.sendComm(comm, {}));
    await expect.poll(() => kernel.outputsOf(owner).stdout).toBe("here\n");
  });

  test("are served while a cell awaits, which stays busy", async () => {
    const { comm } = await openComm("({ data }) => data.last && clicked(7)");
    const { id, done } = await started(
      kernel,
      "let clicked; console.log('go'); await new Promise((r) => { clicked = r })",
    );
    const from = kernel.messages.indexOf(await idleOf(kernel.sendComm(comm, {}))) + 1;
    expect(await kernel.waitFor((m) => m.type === "status", from)).toMatchObject({
      parent: id,
      content: { execution_state: "busy" },
    });
    kernel.sendComm(comm, { last: true });
    expect((await done).result).toBe("7");
  });

  test("deferred status follows the answer, and waits for a running cell", async () => {
    const { comm } = await openComm(
      "({ data }) => data.last ? clicked() : comm.send({ data })",
      "{ deferStatus: true }",
    );
    const alone = kernel.sendComm(comm, {});
    await idleOf(alone);
    expect(childrenOf(alone)).toEqual(["comm_msg", "busy", "idle"]);

    const { id, done } = await started(
      kernel,
      "let clicked; console.log('go'); await new Promise((r) => { clicked = r })",
    );
    const during = Array.from({ length: 400 }, () => kernel.sendComm(comm, {}));
    const last = await idleOf(kernel.sendComm(comm, { last: true }));
    await done;
    const statuses = kernel.messages.slice(
      kernel.messages.indexOf(await idleOf(id)),
      kernel.messages.indexOf(last),
    );
    expect(
      statuses.filter((m) => during.includes(m.parent ?? "") && m.type === "status"),
    ).toHaveLength(800);
  });
});

describe("cells", () => {
  test("describe themselves", async () => {
    const code = "console.log(JSON.stringify(host.currentCell()))";
    const { stdout, reply } = await kernel.execute(code, { cellId: "c1", allow_stdin: false });
    expect(JSON.parse(stdout)).toEqual({
      id: "c1",
      source: code,
      count: reply.execution_count,
      interactive: false,
    });
  });

  test("a promised output keeps its place, and the cell waits for it", async () => {
    const { outputs } = await kernel.execute(`
      const slow = { type: "display_data", data: { "text/plain": "slow" }, metadata: {}, displayId: "d" };
      host.publish(new Promise((resolve) => setTimeout(resolve, 30, slow)));
      host.publish(Promise.reject(new Error("refused")));
      host.publish(Promise.resolve(undefined));
      console.log("after")`);
    expect(outputs.map(({ type }) => type)).toEqual(["display_data", "error", "stream"]);
    expect(outputs[0]?.content).toEqual({
      data: { "text/plain": "slow" },
      metadata: {},
      transient: { display_id: "d" },
    });
  });

  test("observers hear all in order, and one that throws stops nothing", async () => {
    await run(
      kernel,
      `const heard = []; const forget = host.observe({
      async before() { await 1; heard.push("before"); throw new Error("in before") },
      output(_, { type }) { heard.push(type); if (type === "stream") throw new Error("in output") },
      after(_, outcome) { heard.push(outcome) },
    })`,
    );
    await kernel.execute("heard.length = 0", { silent: true });
    const { reply } = await kernel.execute("console.log(1); 2");
    expect(reply.status).toBe("ok");
    await kernel.execute("forget()", { silent: true });
    expect(await jsonOf(kernel, "heard")).toEqual([
      "before",
      "error",
      "stream",
      "error",
      "execute_result",
      { ok: true, result: 2 },
    ]);
  });
});
