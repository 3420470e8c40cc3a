import { MAX_SOCKET_BYTES } from "../widget/protocol/messages.js";
import { isConnected, send } from "./connection.js";
import { type Answer, type Exchange, exchanges, kernelPath, register } from "./exchanges.js";
import { showProblem } from "./problems.js";
import { outputIdOf, rootOf } from "./scope.js";

const ABNORMAL = 1006;

/** As much of WebSocket as htmx's extension uses, against a route in the kernel. */
export class KernelSocket extends EventTarget implements Exchange {
  static CONNECTING = 0;
  static OPEN = 1;
  static CLOSED = 3;
  readyState: number = KernelSocket.CONNECTING;
  readonly root: HTMLElement | undefined;
  readonly isDisposable = true;
  #id: number;
  #element: Element;

  constructor(address: string, element: Element) {
    super();
    if (!isConnected()) throw new Error("The kernel is gone");
    this.root = rootOf(element);
    this.#element = element;
    const url = kernelPath(address, this.root);
    this.#id = register(this);
    const headers: [string, string][] = [["upgrade", "websocket"]];
    const output = outputIdOf(this.root);
    send({ type: "request", id: this.#id, method: "GET", url, headers, output, socket: true });
  }

  send(data: string | ArrayBuffer | Uint8Array): void {
    if (typeof data === "string") {
      send({ type: "data", id: this.#id, text: data });
    } else if (data.byteLength <= MAX_SOCKET_BYTES) {
      send({ type: "data", id: this.#id, bytes: new Uint8Array(data).slice() });
    } else throw new RangeError("A binary WebSocket message may hold at most 4 MiB");
  }

  close(code = 1000, reason = ""): void {
    if (exchanges.has(this.#id)) send({ type: "end", id: this.#id, code, error: reason });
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
      showProblem(this.#element, message.text);
      this.fail();
    }
  }

  fail(): void {
    this.close(ABNORMAL);
  }

  #closed(code: number, reason: string): void {
    if (!exchanges.delete(this.#id)) return;
    this.readyState = KernelSocket.CLOSED;
    queueMicrotask(() => this.dispatchEvent(new CloseEvent("close", { code, reason })));
  }
}
