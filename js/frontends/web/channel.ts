import type { Envelope } from "../../../widget/protocol/messages.js";
import {
  type CellsMessage,
  CLOSE,
  decodeMessage,
  encodeMessage,
  type FromPage,
  type PageState,
} from "../../../widget/protocol/web.js";
import type { Channel, ChannelListener } from "../../front-end.js";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
const FIRST_SILENCE_MS = 10_000;
/** The close code of a connection that broke. */
const BROKEN = 1006;
const LAST_WORDS: number[] = [CLOSE.reload, CLOSE.ended, CLOSE.refused, CLOSE.tooLarge];

export interface ChannelDelegate {
  opened(): void;
  cells(message: CellsMessage): void;
  askedToSave(): void;
  /** Not connected, and trying again. `why` is a close code, or the status of a refusal. */
  waiting(why: number): void;
  /** The server closed the socket for good, with one of the codes of `CLOSE`. */
  closed(code: number, reason: string): void;
  /** The server that answers does not know this visit. */
  gone(): void;
}

/**
 * The page's WebSocket. It never tells the runtime of a drop: the link sends again what was lost,
 * so a request made meanwhile is answered late rather than failed.
 */
export class SocketChannel implements Channel {
  #state: PageState;
  #delegate: ChannelDelegate;
  #listener: ChannelListener | undefined;
  #socket: WebSocket | undefined;
  /** What was sent before the first connection. It saves the link a round trip. */
  #first: ReturnType<typeof encodeMessage>[] | undefined = [];
  #retryMs = FIRST_RETRY_MS;
  #silence: ReturnType<typeof setTimeout> | undefined;
  #silenceMs = FIRST_SILENCE_MS;

  constructor(state: PageState, delegate: ChannelDelegate) {
    this.#state = state;
    this.#delegate = delegate;
    this.#connect();
  }

  carriesBytes(): boolean {
    return true;
  }

  send(message: Envelope | FromPage, buffers: Uint8Array[] = []): void {
    const isFirst = "ack" in message && message.ack === 0;
    const data = encodeMessage(
      isFirst ? { ...message, styles: this.#state.styles } : message,
      buffers,
    );
    if (this.#socket?.readyState !== WebSocket.OPEN) {
      this.#first?.push(data);
      return;
    }
    this.#socket.send(data);
    if ("probe" in message) this.#silence ??= setTimeout(() => this.#abandon(), this.#silenceMs);
  }

  listen(listener: ChannelListener, signal: AbortSignal): void {
    this.#listener = listener;
    signal.addEventListener("abort", () => {
      this.#listener = undefined;
    });
  }

  #connect(): void {
    const { visitUrl, revision } = this.#state;
    const socket = new WebSocket(
      `${location.origin.replace("http", "ws")}${visitUrl}?revision=${revision}`,
    );
    this.#socket = socket;
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      const first = this.#first;
      this.#first = undefined;
      if (first) for (const data of first) socket.send(data);
      else this.#listener?.status("connected");
      this.#delegate.opened();
    };
    socket.onmessage = ({ data }) => {
      this.#retryMs = FIRST_RETRY_MS;
      this.#endSilence();
      this.#receive(...decodeMessage(typeof data === "string" ? data : new Uint8Array(data)));
    };
    socket.onclose = ({ code, reason }) => {
      this.#endSilence();
      if (LAST_WORDS.includes(code)) this.#delegate.closed(code, reason);
      else void this.#reconnect(code);
    };
  }

  #endSilence(): void {
    clearTimeout(this.#silence);
    this.#silence = undefined;
  }

  /** A probe went unanswered. After a change of network, a browser may take minutes to notice. */
  #abandon(): void {
    this.#endSilence();
    // It may only be a large message on a slow line, which must get through in the end.
    this.#silenceMs *= 2;
    Object.assign(this.#socket as WebSocket, { onmessage: null, onclose: null }).close();
    void this.#reconnect(BROKEN);
  }

  #receive(message: unknown, buffers: Uint8Array[]): void {
    if (Object(message).page === "cells") {
      this.#state.revision = (message as CellsMessage).revision;
      this.#delegate.cells(message as CellsMessage);
    } else if (Object(message).page === "save") this.#delegate.askedToSave();
    else this.#listener?.message(message, buffers);
  }

  async #reconnect(code: number): Promise<void> {
    for (let why = code; why !== 204; ) {
      if (why === 401 || why === 404) return this.#delegate.gone();
      this.#delegate.waiting(why);
      // At random, so that the visitors of a server that stopped do not all come back at once.
      await new Promise((resolve) => setTimeout(resolve, this.#retryMs * (0.5 + Math.random())));
      this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
      const asking = fetch(this.#state.visitUrl, { signal: AbortSignal.timeout(10_000) });
      why = await asking.then(({ status }) => status).catch(() => code);
    }
    this.#connect();
  }
}
