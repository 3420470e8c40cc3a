import { currentContext, within } from "../cells/context.js";
import type { Comm, CommMessage, CommOptions } from "../cells/host.js";
import type { CellRun } from "../cells/run/cell-run.js";
import { DeferredStatus } from "./deferred-status.js";
import { requestOf } from "./requests.js";
import type { Link } from "./wire/link.js";
import { type Json, ownCopies, type Request } from "./wire/messages.js";
import { sweepAfter } from "./wire/sweeper.js";

type Accept = (comm: Comm, opening: CommMessage) => void;

interface OpenComm {
  comm: Comm;
  target: string;
  /** The cell that its handlers' outputs go to. */
  run: CellRun | undefined;
  deferStatus: boolean;
}

function toCommMessage({ content, buffers, metadata }: Request): CommMessage {
  sweepAfter(buffers);
  return { data: (content.data ?? {}) as Json, buffers, metadata };
}

/** The open comms, and the four messages that concern them. */
export class Comms {
  readonly deferred: DeferredStatus;
  readonly #link: Link;
  readonly #showError: (error: unknown) => void;
  readonly #open = new Map<string, OpenComm>();
  readonly #targets = new Map<string, { accept: Accept; run: CellRun | undefined }>();

  constructor(link: Link, showError: (error: unknown) => void) {
    this.#link = link;
    this.#showError = showError;
    this.deferred = new DeferredStatus(link);
  }

  open(target: string, opening: CommMessage, options: CommOptions = {}): Comm {
    const id = crypto.randomUUID();
    this.#send("comm_open", { comm_id: id, target_name: target }, opening);
    return this.#add(id, target, currentContext().run, options.deferStatus === true);
  }

  accept(target: string, accept: Accept): void {
    this.#targets.set(target, { accept, run: currentContext().run });
  }

  receive(request: Request): void {
    const id = String(request.content.comm_id);
    const open = this.#open.get(id);
    const deferred = open?.deferStatus && request.type === "comm_msg";
    if (!deferred) this.#link.status(request, "busy");
    if (request.type === "comm_msg") {
      this.#handle(request, open?.run, () => open?.comm.onMessage?.(toCommMessage(request)));
    } else if (request.type === "comm_close") {
      this.#open.delete(id);
      this.#handle(request, open?.run, () => open?.comm.onClose?.());
    } else if (request.type === "comm_open") this.#receiveOpen(id, request);
    else if (request.type === "comm_info_request") this.#describe(request);
    if (deferred) this.deferred.owe(request.header);
    else this.#link.status(request, "idle");
  }

  #receiveOpen(id: string, request: Request): void {
    const name = String(request.content.target_name);
    const target = this.#targets.get(name);
    const comm = this.#add(id, name, target?.run, false);
    this.#handle(request, target?.run, () => {
      if (!target) return comm.close();
      try {
        target.accept(comm, toCommMessage(request));
      } catch (error) {
        comm.close();
        throw error;
      }
    });
  }

  #describe(request: Request): void {
    const wanted = request.content.target_name;
    const comms = [...this.#open]
      .filter(([, { target }]) => !wanted || target === wanted)
      .map(([id, { target }]) => [id, { target_name: target }]);
    this.#link.reply(request, { status: "ok", comms: Object.fromEntries(comms) });
  }

  #handle(request: Request, run: CellRun | undefined, handler: () => void): void {
    within({ run, commParent: request.header }, () => {
      try {
        handler();
      } catch (error) {
        this.#showError(error);
      }
    });
  }

  #add(id: string, target: string, run: CellRun | undefined, deferStatus: boolean): Comm {
    const comm: Comm = {
      id,
      send: (message) => {
        if (this.#open.has(id)) this.#send("comm_msg", { comm_id: id }, message);
      },
      close: () => {
        if (this.#open.delete(id)) this.#send("comm_close", { comm_id: id }, { data: {} });
      },
    };
    this.#open.set(id, { comm, target, run, deferStatus });
    return comm;
  }

  #send(type: string, fields: Json, { data, metadata, buffers }: CommMessage): void {
    const { commParent, run } = currentContext();
    this.#link.send({
      kind: "comm",
      type,
      parent: commParent ?? (run ? requestOf(run.cell).header : "{}"),
      content: JSON.stringify({ ...fields, data }),
      metadata: metadata && JSON.stringify(metadata),
      // The sender keeps its buffers, and may change them before they leave.
      buffers: buffers && ownCopies(buffers),
    });
  }
}
