import type { Worker } from "node:worker_threads";
import { setHost } from "../host.js";
import { Executor, type Library } from "./cells/executor.js";
import { Interrupts } from "./cells/interrupts.js";
import { mapStackTraces } from "./cells/stack-traces.js";
import { captureStreams } from "./cells/streams.js";
import { KernelHost } from "./kernel-host.js";
import { Link } from "./wire/link.js";
import type { FromSockets, Request } from "./wire/messages.js";

/** Puts the main thread's parts together, and hands each message to the one it is for. */
export function serve(
  worker: Worker,
  backlog: Int32Array,
  loadLibrary: () => Promise<Library>,
): void {
  const interrupts = new Interrupts();
  const link = new Link(worker, backlog, () => !interrupts.raised);
  const host = new KernelHost(link);
  const executor = new Executor({ link, host, interrupts, loadLibrary });

  function interrupt(): void {
    link.notify("interrupted");
    executor.interrupt();
    interrupts.lower();
  }

  function receive(request: Request): void {
    if (request.type === "execute_request") executor.enqueue(request);
    else if (request.type.startsWith("comm_")) host.comms.receive(request);
  }

  mapStackTraces();
  captureStreams(host);
  process.on("uncaughtException", (error) => host.showUncaught(error));
  process.on("unhandledRejection", (error) => host.showUncaught(error));
  process.on("SIGINT", interrupt);
  setHost(host);
  worker.on("message", (message: FromSockets) => {
    if (message.kind === "request") receive(message.request);
    else if (message.kind === "interrupt") interrupt();
    else if (message.kind === "replied") executor.acceptAgain();
    else link.notify("close");
  });
}
