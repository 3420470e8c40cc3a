import { MAX_SOCKET_BYTES } from "../../widget/protocol/messages.js";
import { outputIdOf } from "../outputs/scope.js";
import type { Parts } from "../parts.js";
import { kernelPath } from "./address.js";
import type { Answer, Exchange } from "./exchanges.js";

type Dependencies = Pick<Parts, "connection" | "exchanges" | "scope" | "problems">;

const ABNORMAL = 1006;

/** As much of WebSocket as htmx's extension uses, against a route in the kernel. */
class KernelSocket extends EventTarget implements Exchange {
  static CONNECTING = 0;
  static OPEN = 1;
  static CLOSED = 3;
  readyState: number = KernelSocket.CONNECTING;
  readonly root: HTMLElement | undefined;
  readonly isDisposable = true;
  #parts: Dependencies;
  #id: number;
  #element: Element;

  constructor(parts: Dependencies, address: string, element: Element) {
    super();
    this.#parts = parts;
    if (!parts.connection.isConnected()) throw new Error("The kernel is gone");
    this.root = parts.scope.rootOf(element);
    this.#element = element;
    const url = kernelPath(address, this.root);
    this.#id = parts.exchanges.add(this);
    const headers: [string, string][] = [["upgrade", "websocket"]];
    const output = outputIdOf(this.root);
    this.#parts.connection.send({
      type: "request",
      id: this.#id,
      method: "GET",
      url,
      headers,
      output,
      socket: true,
    });
  }

  send(data: string | ArrayBuffer | Uint8Array): void {
    if (typeof data === "string") {
      this.#parts.connection.send({ type: "data", id: this.#id, text: data });
    } else if (data.byteLength <= MAX_SOCKET_BYTES) {
      this.#parts.connection.send({
        type: "data",
        id: this.#id,
        bytes: new Uint8Array(data).slice(),
      });
    } else throw new RangeError("A binary WebSocket message may hold at most 4 MiB");
  }

  close(code = 1000, reason = ""): void {
    if (this.#parts.exchanges.has(this.#id))
      this.#parts.connection.send({ type: "end", id: this.#id, code, error: reason });
    this.#closed(code, reason);
  }

  receive(message: Answer): void {
    if (message.type === "end") this.#closed(message.code ?? ABNORMAL, message.error ?? "");
    else if (message.type === "response") {
      if (message.status !== 101) return;
      this.readyState = KernelSocket.OPEN;
      this.dispatchEvent(new Event("open"));
    } else if (this.readyState === KernelSocket.OPEN) {
      const data = message.text ?? new Blob([message.bytes as BlobPart]);
      this.dispatchEvent(new MessageEvent("message", { data }));
    } else {
      // The body of a refusal is its reason.
      this.#parts.problems.show(this.#element, message.text);
      this.fail();
    }
  }

  fail(): void {
    this.close(ABNORMAL);
  }

  #closed(code: number, reason: string): void {
    if (!this.#parts.exchanges.delete(this.#id)) return;
    this.readyState = KernelSocket.CLOSED;
    queueMicrotask(() => this.dispatchEvent(new CloseEvent("close", { code, reason })));
  }
}

export type SocketClass = new (address: string, element: Element) => EventTarget;

export function createSocketClass(parts: Dependencies): SocketClass {
  return class extends KernelSocket {
    constructor(address: string, element: Element) {
      super(parts, address, element);
    }
  };
}
