/**
 * The real kernel under the real jupyter_client, for tests that need no browser. With
 * CELLWIRE_TEST_LOADER, engine-driver.ts takes the place of both.
 */
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { emptyJupyterEnv, pythonPath } from "./python.js";
import { cliPath, scratchFolder } from "./scratch.js";

// biome-ignore lint/suspicious/noExplicitAny: tests reach into messages of every shape
type Content = Record<string, any>;

export interface Message {
  channel: "shell" | "iopub" | "stdin" | "control";
  type: string;
  /** The id of the request that it answers. */
  parent: string | null;
  content: Content;
  metadata: Content;
  buffers: Buffer[];
}

interface SendOptions {
  channel?: Message["channel"];
  metadata?: Content;
  buffers?: Uint8Array[];
  /** Signs with this key instead of the right one. */
  key?: string;
}

/** `cellId`, `deletedCells`, and any field of an execute_request. */
type ExecuteOptions = { cellId?: string; deletedCells?: unknown } & Content;

export interface Execution {
  id: string;
  reply: Content;
  /** Streams, displays, results, errors and clears, in their order. */
  outputs: Message[];
  stdout: string;
  stderr: string;
  /** The result's text/plain. */
  result: string | undefined;
  error: { ename: string; evalue: string; traceback: string[] } | undefined;
}

export interface KernelOptions {
  folder?: string;
  /** The Node to run the kernel on. */
  node?: string;
  env?: NodeJS.ProcessEnv;
}

const driverPath = fileURLToPath(new URL("kernel_driver.py", import.meta.url));
const NOT_OUTPUT = /^(status|execute_input|comm_)/;

export type Kernel = Awaited<ReturnType<typeof startKernel>>;

/**
 * @example
 * const kernel = await startKernel();
 * expect((await kernel.execute("1 + 1")).result).toBe("2");
 * await kernel.stop();
 */
export async function startKernel(options: KernelOptions = {}) {
  const {
    folder = scratchFolder("kernel"),
    node = process.env.CELLWIRE_TEST_NODE || process.execPath,
  } = options;
  const loader = process.env.CELLWIRE_TEST_LOADER;
  const [program, ...args] = loader
    ? [node, join(`${process.env.CELLWIRE_TEST_DRIVERS}`, "engine-driver.js"), loader, folder]
    : [pythonPath(), driverPath, folder, node, cliPath, "kernel", "{connection_file}"];
  const driver = spawn(program, args, { env: { ...emptyJupyterEnv(), ...options.env } });
  const messages: Message[] = [];
  const listeners = new Set<(message: Message) => void>();
  const reports: ((report: Content) => void)[] = [];
  let log = "";
  const exited = once(driver, "exit");
  const failed = exited.then(() => Promise.reject(new Error(`The kernel's driver ended:\n${log}`)));
  failed.catch(() => {});
  driver.stdin.on("error", () => {});
  driver.stderr.on("data", (text) => {
    log += text;
  });
  createInterface({ input: driver.stdout }).on("line", (line) => {
    const message = JSON.parse(line);
    if (!message.channel) return reports.shift()?.(message);
    message.buffers = message.buffers.map((text: string) => Buffer.from(text, "base64"));
    messages.push(message);
    for (const listener of listeners) listener(message);
  });

  function report(action?: string) {
    if (action) driver.stdin.write(`${JSON.stringify({ action })}\n`);
    return Promise.race([new Promise<Content>((resolve) => reports.push(resolve)), failed]);
  }

  /** Sends any message, and returns its id. */
  function send(type: string, content: Content = {}, { buffers = [], ...rest }: SendOptions = {}) {
    const id = randomUUID();
    const encoded = buffers.map((buffer) => Buffer.from(buffer).toString("base64"));
    driver.stdin.write(
      `${JSON.stringify({ id, type, content, channel: "shell", buffers: encoded, ...rest })}\n`,
    );
    return id;
  }

  /** The first message, past or to come, that passes `test`. */
  async function waitFor(test: (message: Message) => unknown, from = 0): Promise<Message> {
    const past = messages.slice(from).find(test);
    if (past) return past;
    const coming = new Promise<Message>((resolve) => {
      listeners.add(function listener(message) {
        if (!test(message)) return;
        listeners.delete(listener);
        resolve(message);
      });
    });
    return Promise.race([coming, failed]);
  }

  /** Sends a request, and returns the content of its reply. */
  async function request(type: string, content: Content = {}, sendOptions?: SendOptions) {
    const id = send(type, content, sendOptions);
    return (await waitFor((m) => m.parent === id && m.type.endsWith("_reply"), messages.length))
      .content;
  }

  /** All that a request has shown so far, late outputs included. */
  function outputsOf(id: string, from = 0) {
    const outputs = messages
      .slice(from)
      .filter((m) => m.parent === id && m.channel === "iopub" && !NOT_OUTPUT.test(m.type));
    const text = (name: string) =>
      outputs
        .map((m) => (m.type === "stream" && m.content.name === name ? m.content.text : ""))
        .join("");
    return {
      outputs,
      stdout: text("stdout"),
      stderr: text("stderr"),
      result: outputs.find((m) => m.type === "execute_result")?.content.data["text/plain"],
      error: outputs.find((m) => m.type === "error")?.content as Execution["error"],
    };
  }

  /** Runs a cell until it is idle. The promise has the request's `id` at once. */
  function execute(code: string, { cellId, deletedCells, ...fields }: ExecuteOptions = {}) {
    const from = messages.length;
    const content = {
      code,
      silent: false,
      store_history: true,
      allow_stdin: true,
      stop_on_error: true,
      ...fields,
    };
    const id = send("execute_request", content, { metadata: { cellId, deletedCells } });
    const done = Promise.all([
      waitFor((m) => m.parent === id && m.type === "execute_reply", from),
      waitFor((m) => m.parent === id && m.content.execution_state === "idle", from),
    ]).then(([reply]): Execution => ({ id, reply: reply.content, ...outputsOf(id, from) }));
    // A test may leave a cell running when it stops the kernel.
    done.catch(() => {});
    return Object.assign(done, { id });
  }

  let pid: number = (await report()).pid;
  return {
    folder,
    /** Every message received, on any channel. */
    messages,
    send,
    request,
    waitFor,
    outputsOf,
    execute,
    pid: () => pid,
    driverPid: driver.pid as number,
    /** What the kernel wrote to its real stdout and stderr. */
    log: () => log,
    probe: () => report("probe") as Promise<{ beating: boolean; exitCode: number | null }>,
    interrupt: () => request("interrupt_request", {}, { channel: "control" }),
    /** Opens a comm from the front end's side, and returns its id. */
    openComm(target: string, data: Content = {}, sendOptions?: SendOptions) {
      const id = randomUUID();
      send("comm_open", { comm_id: id, target_name: target, data }, sendOptions);
      return id;
    },
    sendComm: (commId: string, data: Content, buffers?: Uint8Array[]) =>
      send("comm_msg", { comm_id: commId, data }, { buffers }),
    async restart() {
      pid = (await report("restart")).pid;
      // A subscriber misses what is published before it has connected again.
      await waitFor((m) => m.type === "iopub_welcome", messages.length);
    },
    async stop() {
      driver.stdin.end();
      await exited;
    },
  };
}
