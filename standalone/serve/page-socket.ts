/** One page's WebSocket. It carries the bridge's envelopes, and the outputs that the page lacks. */
import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import { decodeEnvelope } from "../../widget/protocol/decode.js";
import type { Envelope } from "../../widget/protocol/messages.js";
import {
  type CellsMessage,
  CLOSE,
  decodeMessage,
  encodeMessage,
  type FromPage,
  SAVED_LENGTH,
  type ToPage,
} from "../../widget/protocol/web.js";
import { UNREAD_BYTES } from "./limits.js";
import { Refusal, SMALL_COST } from "./meter.js";
import type { Watcher } from "./served-session.js";
import type { Socket, Visit } from "./visit.js";
import type { Visits } from "./visits.js";

/** Under the 60 s after which nginx closes a quiet connection. */
const PING_MS = 25_000;
const UNANSWERED_PINGS = 2;

function isSaveable(outputs: unknown): boolean {
  return typeof outputs === "string" && outputs.length <= SAVED_LENGTH;
}

export class PageSocket implements Socket, Watcher {
  #socket: WebSocket;
  #visit: Visit;
  #visits: Visits;
  #seen: number;
  #client: string | undefined;
  #isSendingCells = false;
  #unansweredPings = 0;
  /** What has come since the last whole message. */
  #partialBytes = 0;

  /** `wire` is the connection under the socket. The page has the outputs up to revision `seen`. */
  constructor(socket: WebSocket, wire: Duplex, visit: Visit, visits: Visits, seen: number) {
    this.#socket = socket;
    this.#visit = visit;
    this.#visits = visits;
    this.#seen = seen;
    const { session, allowance } = visit.parts;
    const pinging = setInterval(() => this.#ping(), PING_MS).unref();
    socket.on("message", (data: Buffer, isBinary) => this.#receive(isBinary ? data : String(data)));
    wire.prependListener("data", ({ length }: Buffer) => this.#gather(length));
    // Answered here, so that a page that pings and does not read piles nothing up.
    socket.on("ping", (data) => socket.bufferedAmount < UNREAD_BYTES && socket.pong(data));
    // ws has closed the socket with the fitting code. A page would only send the same again.
    socket.on("error", () => this.#dismiss());
    socket.on("close", () => {
      clearInterval(pinging);
      this.#releasePartial();
      session.watchers.delete(this);
      visits.disconnect(visit, this);
    });
    allowance.spend(1);
    visits.connect(visit, this);
    session.watchers.add(this);
    if (session.ending) this.ended(session.ending);
    else this.changed();
  }

  /** One message of outputs is under way at a time, so a slow reader skips to their latest state. */
  changed(): void {
    // The word that one has gone comes only when the event loop turns, which a busy cell prevents.
    if (!this.#isSendingCells || this.#socket.bufferedAmount === 0) this.#sendCells();
  }

  ended(reason: string): void {
    if (this.#socket.bufferedAmount < UNREAD_BYTES) this.#sendCells();
    this.close(CLOSE.ended, reason);
  }

  /** What a slow reader is not sent, the link sends again when it has caught up. */
  deliver(envelope: Envelope, buffers: Uint8Array[]): void {
    // A command may be meant for an output that was displayed just before it.
    this.changed();
    if (this.#socket.bufferedAmount < UNREAD_BYTES)
      this.#socket.send(encodeMessage(envelope, buffers));
  }

  askToSave(): void {
    if (this.#socket.bufferedAmount < UNREAD_BYTES)
      this.#socket.send(encodeMessage({ page: "save" } satisfies ToPage));
  }

  close(code: number, reason?: string): void {
    this.#socket.close(code, reason);
  }

  #sendCells(): void {
    const { outputs } = this.#visit.parts.session;
    if (this.#seen >= outputs.revision) return;
    const cells = outputs.changesSince(this.#seen);
    const message: CellsMessage = { page: "cells", revision: outputs.revision, cells };
    this.#seen = outputs.revision;
    this.#isSendingCells = true;
    this.#socket.send(encodeMessage(message), (error) => {
      this.#isSendingCells = false;
      if (!error) this.changed();
    });
  }

  #ping(): void {
    if (this.#unansweredPings++ < UNANSWERED_PINGS) this.#socket.ping();
    else this.#socket.terminate();
  }

  /** ws holds a message until it is whole. A page that is dropped here connects and sends it again. */
  #gather(bytes: number): void {
    const { allowance } = this.#visit.parts;
    if (this.#socket.readyState === this.#socket.CLOSED) return;
    // Any byte counts as an answer, since on a slow line a pong may wait behind a large message.
    this.#unansweredPings = 0;
    this.#partialBytes += bytes;
    allowance.hold("messages", bytes);
    if (!allowance.hasRoomForMessages) this.#socket.terminate();
  }

  #releasePartial(): void {
    this.#visit.parts.allowance.release("messages", this.#partialBytes);
    this.#partialBytes = 0;
  }

  #receive(data: string | Buffer): void {
    this.#releasePartial();
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    const { allowance } = this.#visit.parts;
    if (allowance.isSpent) {
      this.close(CLOSE.tooFast, "Too many requests.");
      return;
    }
    allowance.spend(SMALL_COST);
    try {
      const [message, buffers] = decodeMessage(data);
      if ("page" in Object(message)) this.#obey(message as FromPage);
      else this.#forward(decodeEnvelope(message), buffers);
    } catch (error) {
      const unreadable = "The page sent a message that the server cannot read.";
      this.close(CLOSE.refused, error instanceof Refusal ? error.message : unreadable);
      this.#dismiss();
    }
  }

  #obey(message: FromPage): void {
    if (message.page === "start-over") this.#visits.end(this.#visit, CLOSE.reload);
    else if (message.page === "answer" && typeof message.text === "string")
      this.#visit.parts.session.answer(message.id, message.text);
    else if (message.page === "saved" && isSaveable(message.outputs))
      this.#visit.save(message.outputs);
    else throw new TypeError("an unknown message");
  }

  #forward(envelope: Envelope, buffers: Uint8Array[]): void {
    if (envelope.kind === "bye") {
      this.#visit.dismiss(envelope.client);
      return;
    }
    if (envelope.kind !== "frame") throw new TypeError(`a page may not send ${envelope.kind}`);
    // A page that starts over takes a new name.
    if (this.#client !== envelope.client) this.#dismiss();
    const { meter } = this.#visit.page(envelope.client, this);
    this.#client = envelope.client;
    this.#visit.parts.session.receive(meter.incoming(envelope, buffers), buffers);
  }

  #dismiss(): void {
    if (this.#client !== undefined) this.#visit.dismiss(this.#client);
  }
}
