import type { Worker } from "node:worker_threads";
import { mapStackTraces } from "../cells/errors/stack-traces.js";
import { setHost } from "../cells/host.js";
import { captureChildOutput } from "../cells/process/child-output.js";
import { Reaper } from "../cells/process/reaper.js";
import { captureStreams } from "../cells/process/streams.js";
import { Executor, type Library } from "./executor.js";
import { Input } from "./input.js";
import { Interrupts } from "./interrupts.js";
import { KernelHost } from "./kernel-host.js";
import { ChildWait } from "./wire/child-wait.js";
import { Link } from "./wire/link.js";
import type { FromSockets, Json, Request, SocketsData } from "./wire/messages.js";
import { Workspace } from "./workspace.js";

/**
 * Puts the main thread's parts together, and hands each message to the one it is for.
 * Resolves when what cells need has loaded.
 */
export function serve(
  worker: Worker,
  { backlog, childWait }: SocketsData,
  loadLibrary: () => Promise<Library>,
): Promise<void> {
  const interrupts = new Interrupts();
  const children = new ChildWait(childWait);
  const link = new Link(worker, backlog, () => !interrupts.raised);
  const host = new KernelHost(link);
  const input = new Input(link);
  const workspace = new Workspace(process.cwd(), { prompt: input.prompt.bind(input) });
  const executor = new Executor({ link, host, interrupts, workspace, loadLibrary });

  function interrupt(): void {
    link.notify("interrupted");
    executor.interrupt();
    interrupts.lower();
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

  mapStackTraces();
  captureStreams(host);
  captureChildOutput(children, new Reaper());
  process.on("uncaughtException", (error) => host.showUncaught(error));
  process.on("unhandledRejection", (error) => host.showUncaught(error));
  process.on("SIGINT", () => {
    if (!children.takeOwnSignal()) interrupt();
  });
  setHost(host);
  worker.on("message", (message: FromSockets) => {
    if (message.kind === "request") receive(message.request);
    else if (message.kind === "interrupt") interrupt();
    else if (message.kind === "replied") executor.acceptAgain();
    else link.notify("close");
  });
  return executor.prepare();
}
