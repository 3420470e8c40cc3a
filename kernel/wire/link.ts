import type { Worker } from "node:worker_threads";
import {
  type Json,
  MAX_BACKLOG,
  type Outgoing,
  type Reply,
  type Request,
  type ToSockets,
  weight,
} from "./messages.js";

const POLL_MS = 5;

/** The main thread's end of the connection to the socket thread. */
export class Link {
  readonly #worker: Worker;
  readonly #backlog: Int32Array;
  readonly #mayWait: () => boolean;

  constructor(worker: Worker, backlog: Int32Array, mayWait: () => boolean) {
    this.#worker = worker;
    this.#backlog = backlog;
    this.#mayWait = mayWait;
  }

  /** Blocks while the backlog is full, as writing to a full pipe does. Takes over the buffers. */
  send(message: Outgoing): void {
    const amount = weight(message);
    while (amount > 0 && this.#mayWait()) {
      const waiting = Atomics.load(this.#backlog, 0);
      if (waiting < MAX_BACKLOG) break;
      Atomics.wait(this.#backlog, 0, waiting, POLL_MS);
    }
    Atomics.add(this.#backlog, 0, amount);
    const buffers = message.kind === "comm" ? message.buffers : undefined;
    this.#worker.postMessage(
      message,
      buffers?.map((view) => view.buffer as ArrayBuffer),
    );
  }

  reply(request: Request, content: Json, options?: Pick<Reply, "afterOutputs" | "notify">): void {
    const { channel, identities, header } = request;
    const type = request.type.replace(/_request$/, "_reply");
    const to = { channel, identities, header };
    this.send({ kind: "reply", to, type, content: JSON.stringify(content), ...options });
  }

  status(request: Request, state: "busy" | "idle"): void {
    this.send({ kind: "status", parents: [request.header], state });
  }

  notify(kind: Exclude<ToSockets, Outgoing>["kind"]): void {
    this.#worker.postMessage({ kind });
  }
}
