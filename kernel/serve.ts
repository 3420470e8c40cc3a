import { setTimeout as delay } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { captureChildOutput } from "../cells/process/child-output.js";
import { Reaper } from "../cells/process/reaper.js";
import { captureProcess } from "../cells/process/streams.js";
import { Interrupted, setGlobal, stopFlag } from "../cells/run/guards.js";
import { RAISE } from "../cells/runtime-names.js";
import { Executor, type Library } from "./executor.js";
import { Input } from "./input.js";
import { KernelHost } from "./kernel-host.js";
import { ChildWait } from "./wire/child-wait.js";
import { Link } from "./wire/link.js";
import type { FromSockets, Json, Request, SocketsData } from "./wire/messages.js";
import { Workspace } from "./workspace.js";

/** Jupyter expects a kernel to end soon after it asks, and the socket thread kills it after 1.5 s. */
const CLEANUPS_MS = 1000;

function throwInterrupted(): never {
  throw new Interrupted();
}

/**
 * Puts the main thread's parts together, and hands each message to the one it is for.
 * Resolves when what cells need has loaded.
 */
export function serve(
  worker: Worker,
  { backlog, childWait }: SocketsData,
  loadLibrary: () => Promise<Library>,
): Promise<void> {
  const children = new ChildWait(childWait);
  const link = new Link(worker, backlog, () => !stopFlag.isRaised);
  const host = new KernelHost(link);
  const input = new Input(link);
  const workspace = new Workspace(process.cwd(), input.ask.bind(input));
  const executor = new Executor({ link, host, workspace, loadLibrary });

  function interrupt(): void {
    link.notify("interrupted");
    executor.interrupt();
    stopFlag.lower();
  }

  function receive(request: Request): void {
    if (request.type === "execute_request") executor.enqueue(request);
    else if (request.type.startsWith("comm_")) host.comms.receive(request);
    else if (request.type === "input_reply") input.receive(request);
    else if (request.type.endsWith("_request")) void respond(request);
  }

  async function answer({ type, content }: Request): Promise<Json> {
    if (type === "history_request") return executor.history.answer(content);
    if (type === "complete_request") return (await workspace.assistant()).complete(content);
    if (type === "inspect_request") return (await workspace.assistant()).inspect(content);
    if (type === "is_complete_request") return (await workspace.assistant()).isComplete(content);
    throw new Error(`[cellwire] The kernel does not support ${type}.`);
  }

  async function respond(request: Request): Promise<void> {
    link.status(request, "busy");
    const failed = (error: unknown): Json => ({ status: "error", ...host.describeError(error) });
    link.reply(request, await answer(request).catch(failed));
    link.status(request, "idle");
  }

  async function shutDown(): Promise<void> {
    await Promise.race([host.owners.endAll(), delay(CLEANUPS_MS)]);
    link.notify("close");
  }

  setGlobal(RAISE, () => stopFlag.raise(throwInterrupted));
  captureProcess(host);
  // Jupyter makes a process group for each kernel.
  captureChildOutput(new Reaper(process.pid), children);
  process.on("SIGINT", () => {
    if (!children.takeOwnSignal()) interrupt();
  });
  worker.on("message", (message: FromSockets) => {
    if (message.kind === "request") receive(message.request);
    else if (message.kind === "interrupt") interrupt();
    else if (message.kind === "replied") executor.acceptAgain();
    else void shutDown();
  });
  return executor.prepare();
}
