/** The socket thread. It answers what must be answered while a cell spins, and passes on the rest. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { ChildWait } from "./wire/child-wait.js";
import { Interrupter } from "./wire/interrupter.js";
import { kernelInfo } from "./wire/kernel-info.js";
import {
  type FromSockets,
  type Json,
  type Request,
  type SocketsData,
  type Stream,
  type ToSockets,
  weight,
} from "./wire/messages.js";
import { Outbox } from "./wire/outbox.js";
import { watchParent } from "./wire/parent-watch.js";
import { PIPE, Pipe } from "./wire/pipe.js";
import { Sockets } from "./wire/sockets.js";
import { sweepAfter } from "./wire/sweeper.js";

const KILL_AFTER_MS = 1500;
const STUCK =
  "[cellwire] This code cannot be interrupted: it is busy inside a library or a built-in function. " +
  "Wait for it, or restart the kernel to stop it.\n";

const { connectionFile, backlog, closed, childWait } = workerData as SocketsData;
const main = parentPort as MessagePort;
const sockets = connectionFile === PIPE ? new Pipe() : new Sockets(connectionFile);
let latestCell = "{}";
/** Requests that arrived during an interrupt. They wait, so that it cannot stop them. */
let held: Request[] | undefined;

const outbox = new Outbox({
  broadcast: (message) => sockets.broadcast(message),
  reply(reply): void {
    sockets.reply(reply);
    if (reply.notify) tell({ kind: "replied" });
  },
  release: (amount) => Atomics.sub(backlog, 0, amount),
});

const interrupter = new Interrupter(new ChildWait(childWait), {
  raised: () => tell({ kind: "interrupt" }),
  stuck(): void {
    const note: Stream = { kind: "stream", parent: latestCell, name: "stderr", text: STUCK };
    Atomics.add(backlog, 0, weight(note));
    outbox.skipOldText();
    outbox.send(note);
  },
});

function tell(message: FromSockets, transfer: Uint8Array[] = []): void {
  main.postMessage(
    message,
    transfer.map((view) => view.buffer as ArrayBuffer),
  );
}

function answer(request: Request, content: Json): void {
  const type = request.type.replace(/_request$/, "_reply");
  outbox.send({ kind: "status", parents: [request.header], state: "busy" });
  outbox.send({ kind: "reply", to: request, type, content: JSON.stringify(content) });
  outbox.send({ kind: "status", parents: [request.header], state: "idle" });
}

function interrupt(): void {
  held ??= [];
  void interrupter.interrupt().then(() => {
    const requests = held ?? [];
    held = undefined;
    for (const request of requests) receive(request);
  });
}

function shutDown(): void {
  // The interrupt comes first, so that it cannot stop a function given to `onCleanup`.
  void interrupter.interrupt().then(() => tell({ kind: "shutdown" }));
  setTimeout(() => process.kill(process.pid, "SIGKILL"), KILL_AFTER_MS).unref();
}

function receive(request: Request): void {
  sweepAfter(request.buffers);
  if (request.type === "kernel_info_request") answer(request, kernelInfo());
  else if (request.type === "interrupt_request") {
    interrupt();
    answer(request, { status: "ok" });
  } else if (request.type === "shutdown_request") {
    answer(request, { status: "ok", restart: request.content.restart === true });
    shutDown();
  } else if (held) held.push(request);
  else tell({ kind: "request", request }, request.buffers);
}

function hear(message: ToSockets): void {
  if (message.kind === "close") {
    interrupter.settle();
    sockets.close();
    main.close();
  } else if (message.kind === "interrupted") {
    interrupter.settle();
    outbox.skipOldText();
  } else {
    if (message.kind === "cell-status") latestCell = message.parent;
    outbox.send(message);
  }
}

async function start(): Promise<void> {
  try {
    await sockets.listen(receive, shutDown);
  } catch (error) {
    sockets.close();
    throw error;
  }
  watchParent(shutDown);
  main.on("message", hear);
}

process.on("exit", () => {
  Atomics.store(closed, 0, 1);
  Atomics.notify(closed, 0);
});

void start();
