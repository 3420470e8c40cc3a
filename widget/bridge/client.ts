import { findSession } from "../../cells/host.js";
import { PageWidgets } from "../anywidget/page-widgets.js";
import type { LiveView } from "../component/live-view.js";
import { decodeToKernel, ProtocolError } from "../protocol/decode.js";
import { Link } from "../protocol/link.js";
import type { Command, Frame, Payload, ToBrowser, ToKernel } from "../protocol/messages.js";
import type { NotebookReport } from "../protocol/notebook.js";
import { PIECE_SIZE } from "../protocol/packing.js";
import { Exchange } from "./exchange.js";
import { trafficListeners } from "./traffic.js";
import { Watches } from "./watches.js";

/** About ten minutes of probes. A browser that returns later starts afresh. */
const PROBES_BEFORE_GIVING_UP = 24;
/** Each answer has a window of its own. This bounds them all, for a page that does not read. */
const MAX_UNSENT_SIZE = 8 * PIECE_SIZE;
const MAX_UNHEARD_SIZE = 64 * 1024 * 1024;

/** What became of a command: it was done, it failed, or the browser is not answering. */
export type Verdict = "done" | "unheard" | Error;

export interface ClientDelegate {
  post(payload: Payload, buffers?: Uint8Array[]): void;
  ready(): void;
  gone(): void;
}

/** Receives what a page says about its notebooks, for `thisNotebook()`. */
export interface ReportListener {
  receive(report: NotebookReport): void;
  /** The page has stopped responding, or has gone. It may still come back. */
  lost(): void;
}

export function sizeOf(command: Command): number {
  return 100 + (command.action === "swap" ? command.html.length : 0);
}

/** One browser page's connection to this kernel. */
export class Client {
  /** Never true for VS Code's extension host, which reports on a notebook but shows no outputs. */
  isReady = false;
  reports: ReportListener | undefined;
  #delegate: ClientDelegate;
  #link: Link<ToBrowser>;
  #watches = new Watches(() => this.#link.wake());
  #widgets = new PageWidgets(() => this.#link.wake());
  #exchanges = new Map<number, Exchange>();
  #verdicts = new Map<number, (verdict: Verdict) => void>();
  #commands = 0;
  #isTextOnly = false;
  #isSilent = false;
  #unheardSize = 0;
  /** Of the bodies that wait for the link to take them. */
  #unsentSize = 0;

  constructor(delegate: ClientDelegate) {
    this.#delegate = delegate;
    this.#link = new Link({
      transmit: (frame, buffers) => this.#transmit(frame, buffers),
      receive: (message) => this.#receive(decodeToKernel(message)),
      reject: (error) => delegate.post({ kind: "refused", reason: reasonOf(error) }),
      schedule: setImmediate,
      collect: () => {
        this.#unsentSize = 0;
        return [...this.#watches.patches(), ...this.#widgets.messages()].map(announce);
      },
      isWaiting: () => this.#verdicts.size > 0 || this.#exchanges.size > 0,
      silent: (probes) => (probes < PROBES_BEFORE_GIVING_UP ? this.#stopWaiting() : this.close()),
    });
  }

  accept(frame: Frame, buffers: Uint8Array[]): void {
    this.#isSilent = false;
    this.#unheardSize = 0;
    this.#link.accept(frame, frame.base64?.map((text) => Buffer.from(text, "base64")) ?? buffers);
  }

  send(message: ToBrowser): void {
    if (message.type === "data") this.#unsentSize += (message.bytes ?? message.text)?.length ?? 0;
    this.#link.send(announce(message));
  }

  flush(): void {
    this.#link.flush();
  }

  /** Sends a view as it is now, outside the frames. One that would need slicing has to wait. */
  preview(view: LiveView): void {
    for (const { type: _, ...patch } of this.#watches.previews(view)) {
      if (JSON.stringify(patch.delta).length <= PIECE_SIZE)
        this.#delegate.post({ ...patch, kind: "preview", isPreview: true });
    }
  }

  probe(): void {
    this.#link.probe();
  }

  order(command: Command): Promise<Verdict> {
    const id = ++this.#commands;
    this.send({ type: "command", id, command });
    if (!this.#isSilent) return new Promise((resolve) => this.#verdicts.set(id, resolve));
    this.#unheardSize += sizeOf(command);
    if (this.#unheardSize > MAX_UNHEARD_SIZE) this.close();
    return Promise.resolve("unheard");
  }

  close(): void {
    this.#link.close();
    this.#watches.clear();
    this.#widgets.clear();
    this.#stopWaiting();
    for (const exchange of this.#exchanges.values()) exchange.end({});
    this.#delegate.gone();
  }

  #transmit(frame: Frame, buffers: Uint8Array[]): void {
    if (!this.#isTextOnly || buffers.length === 0) this.#delegate.post(frame, buffers);
    else {
      const base64 = buffers.map((bytes) => Buffer.from(bytes).toString("base64"));
      this.#delegate.post({ ...frame, base64 });
    }
  }

  /** Commands stay queued for a browser that comes back, but kernel code no longer waits. */
  #stopWaiting(): void {
    this.#isSilent = true;
    for (const resolve of this.#verdicts.values()) resolve("unheard");
    this.#verdicts.clear();
    this.reports?.lost();
  }

  #receive(message: ToKernel): void {
    for (const listener of trafficListeners()) listener("browser", message);
    switch (message.type) {
      case "ready":
        if (this.isReady) throw new ProtocolError("this browser has said that it is ready before");
        this.isReady = true;
        this.#isTextOnly = message.textOnly ?? false;
        this.#delegate.ready();
        this.#widgets.welcome();
        break;
      case "request":
        this.#begin(message);
        break;
      case "data":
        this.#exchanges.get(message.id)?.receive(message);
        break;
      case "credit":
        this.#exchanges.get(message.id)?.grant(message.pieces);
        break;
      case "end":
        this.#exchanges.get(message.id)?.end(message);
        break;
      case "result":
        this.#verdicts.get(message.id)?.(message.error ? new Error(message.error) : "done");
        this.#verdicts.delete(message.id);
        break;
      case "watch":
        this.#watches.add(message.view, message.version, message.hasRender);
        break;
      case "widget":
        this.#widgets.receive(message);
        break;
      case "notebook":
        this.reports?.receive(message.report);
        break;
      case "unwatch":
        this.#watches.remove(message.view);
        break;
    }
  }

  #begin(request: ToKernel & { type: "request" }): void {
    const { id } = request;
    if (this.#exchanges.has(id)) throw new ProtocolError(`request ${id} is already under way`);
    const exchange = new Exchange(
      request,
      (message) => this.send(message),
      () => this.#exchanges.delete(id),
      () => (this.#unsentSize > MAX_UNSENT_SIZE ? this.#link.room() : undefined),
    );
    this.#exchanges.set(id, exchange);
    exchange.start();
  }
}

/** A fault in a message is the sender's to know. Any other comes from the code that it reached. */
function reasonOf(error: unknown): string {
  const redacted = error instanceof ProtocolError ? undefined : findSession()?.redact?.(error);
  return redacted ?? (error as Error).message;
}

function announce(message: ToBrowser): ToBrowser {
  for (const listener of trafficListeners()) listener("kernel", message);
  return message;
}
