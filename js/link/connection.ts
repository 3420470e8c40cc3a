import { decodeEnvelope } from "../../widget/protocol/decode.js";
import { Link } from "../../widget/protocol/link.js";
import {
  type Payload,
  PROTOCOL_VERSION,
  type ToBrowser,
  type ToKernel,
} from "../../widget/protocol/messages.js";
import type { Channel, ChannelStatus } from "../front-end.js";
import { fromBase64, toBase64 } from "./bytes.js";

export interface ConnectionDelegate {
  receive(message: ToBrowser): void;
  status(status: ChannelStatus): void;
  /** The kernel gave this page up while it was away, and has forgotten all that it asked for. */
  forgotten(): void;
  /** The kernel speaks another version of the protocol. */
  outdated(): void;
}

/** This page's end of the link to one kernel. */
export class Connection {
  #channel: Channel;
  #session: string;
  #delegate: ConnectionDelegate | undefined;
  #client = "";
  #link: Link<ToKernel> | undefined;

  constructor(channel: Channel, session: string) {
    this.#channel = channel;
    this.#session = session;
  }

  #post(payload: Payload & { client?: string }, buffers: Uint8Array[] = []): void {
    try {
      this.#channel.send({ cellwire: PROTOCOL_VERSION, client: this.#client, ...payload }, buffers);
    } catch (error) {
      // The link sends it again, unless the kernel turns out to be gone.
      console.warn("[cellwire]", error);
    }
  }

  #take(content: unknown, buffers: Uint8Array[]): void {
    if (Object(content).client !== this.#client) return;
    const version: unknown = Object(content).cellwire;
    if (typeof version === "number" && version !== PROTOCOL_VERSION) {
      this.#delegate?.outdated();
      return;
    }
    try {
      const envelope = decodeEnvelope(content);
      if (envelope.kind === "frame") {
        this.#link?.accept(envelope, envelope.base64?.map(fromBase64) ?? buffers);
      }
      if (envelope.kind === "preview" && this.#link)
        this.#delegate?.receive({ ...envelope, type: "patch" });
      if (envelope.kind === "refused")
        console.error("[cellwire] The kernel refused a message:", envelope.reason);
      if (envelope.kind === "unknown-client" && this.#link) this.#delegate?.forgotten();
    } catch (error) {
      this.#complain(error);
    }
  }

  #complain(error: unknown): void {
    console.error("[cellwire] Refused a message:", error);
    this.log("error", `Refused a message: ${error}`);
  }

  attach(delegate: ConnectionDelegate, signal: AbortSignal): void {
    this.#delegate = delegate;
    this.#channel.listen(
      {
        message: (content, buffers) => this.#take(content, buffers),
        status: (status) => delegate.status(status),
      },
      signal,
    );
    this.#sayGoodbyeForLastPage();
  }

  /**
   * Connects under a new client id, so that no message of an earlier connection is mistaken for it.
   * A client that shows no outputs never says that it is ready, so the kernel sends it no commands.
   */
  connect(showsOutputs = true): void {
    const textOnly = !this.#channel.carriesBytes();
    this.#link?.close();
    this.#client = Math.random().toString(36).slice(2);
    this.#link = new Link({
      transmit: (frame, buffers) =>
        textOnly && buffers.length > 0
          ? this.#post({ ...frame, base64: buffers.map(toBase64) })
          : this.#post(frame, buffers),
      receive: (message) => this.#delegate?.receive(message as ToBrowser),
      reject: (error) => this.#complain(error),
      schedule: (flush) => queueMicrotask(flush),
    });
    if (showsOutputs) this.send({ type: "ready", textOnly });
    else this.#link.probe();
  }

  disconnect(): void {
    this.#link?.close();
    this.#link = undefined;
  }

  /** Firefox has closed the websocket by now, so the tab's next page is left a note as well. */
  sayGoodbye(): void {
    this.#post({ kind: "bye" });
    this.leaveNote();
  }

  /** Has the next connection of this name in the tab say goodbye for this one. */
  leaveNote(): void {
    this.#withNotes((notes, key) => notes.setItem(key, this.#client));
  }

  /** Lets the kernel end the streams of the page that this one replaced. */
  #sayGoodbyeForLastPage(): void {
    this.#withNotes((notes, key) => {
      const last = notes.getItem(key);
      notes.removeItem(key);
      if (last) this.#post({ kind: "bye", client: last });
    });
  }

  #withNotes(use: (notes: Storage, key: string) => void): void {
    try {
      use(sessionStorage, `cellwire-${this.#session}`);
    } catch {
      // Storage is denied or full. The kernel gives a silent page up in the end.
    }
  }

  isConnected(): boolean {
    return this.#link !== undefined;
  }

  send(message: ToKernel): void {
    this.#link?.send(message);
  }

  flush(): void {
    this.#link?.flush();
  }

  log(level: string, text: string): void {
    this.send({ type: "log", level, text });
  }

  async room(): Promise<void> {
    await this.#link?.room();
  }

  catchUp(): void {
    this.#link?.probe();
  }
}
