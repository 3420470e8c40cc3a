import { WSContext, type WSEvents } from "hono/ws";
import { ORIGIN } from "../../server/app.js";
import { toBytes } from "../protocol/buffers.js";
import { type Data, type End, MAX_SOCKET_BYTES } from "../protocol/messages.js";

const OPEN = 1;
const CLOSED = 3;

/** The kernel's end of one WebSocket, as Hono's listeners expect to see it. */
export class KernelSocket {
  #events: WSEvents;
  #context: WSContext;
  #state: typeof OPEN | typeof CLOSED = OPEN;

  constructor(id: number, url: string, events: WSEvents, send: (message: Data | End) => void) {
    const state = (): typeof OPEN | typeof CLOSED => this.#state;
    this.#events = events;
    this.#context = new WSContext({
      url: new URL(url, ORIGIN),
      get readyState() {
        return state();
      },
      send: (data) => {
        if (this.#state === OPEN) send(messageOf(id, data));
      },
      close: (code = 1000, reason = "") => {
        if (this.#state === OPEN) send({ type: "end", id, code, error: reason });
        this.closed(code, reason);
      },
    });
  }

  opened(): void {
    this.#events.onOpen?.(new Event("open"), this.#context);
  }

  receive({ text, bytes }: Data): void {
    const data = text ?? new Uint8Array(bytes ?? []).buffer;
    this.#events.onMessage?.(new MessageEvent("message", { data }), this.#context);
  }

  closed(code: number, reason: string): void {
    if (this.#state === CLOSED) return;
    this.#state = CLOSED;
    // Node 20 has no CloseEvent.
    const event = Object.assign(new Event("close"), { code, reason, wasClean: code !== 1006 });
    this.#events.onClose?.(event, this.#context);
  }
}

function messageOf(id: number, data: string | ArrayBuffer | Uint8Array): Data {
  // JSX is welcome here too.
  if (!(data instanceof ArrayBuffer || ArrayBuffer.isView(data))) {
    return { type: "data", id, text: String(data) };
  }
  if (data.byteLength > MAX_SOCKET_BYTES) {
    throw new RangeError("[cellwire] A binary WebSocket message may hold at most 4 MiB.");
  }
  return { type: "data", id, bytes: new Uint8Array(toBytes(data)) };
}
