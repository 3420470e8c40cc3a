/** `fetch` for outputs: xhook catches the request, and the kernel answers it. */
import createXhook from "factory:xhook/dist/xhook.js";
import { type Data, type End, STREAM_WINDOW } from "../../widget/protocol/messages.js";
import { outputIdOf } from "../outputs/scope.js";
import type { Parts } from "../parts.js";
import { KERNEL_ORIGIN, kernelPath } from "./address.js";
import type { Answer, Exchange } from "./exchanges.js";
import { describeBody, upload } from "./upload.js";

type Dependencies = Pick<Parts, "connection" | "exchanges">;

const BODILESS = [204, 205, 304];
const encoder = new TextEncoder();

export interface KernelRequestInit {
  method?: string;
  headers?: Record<string, string>;
  body?: BodyInit | null;
  signal?: AbortSignal;
  /** The output that asks. */
  root?: HTMLElement;
  onProgress?(loaded: number, total: number): void;
}

export type KernelFetch = (url: string, init?: KernelRequestInit) => Promise<Response>;

interface Xhook {
  before(hook: (request: Caught, respond: (response: object) => void) => void): void;
}

interface Caught extends KernelRequestInit {
  url: string;
  /** xhook has no way to fail a request, or to say where it ended up. */
  reject(reason: unknown): void;
  arrived(url: string, text?: string): void;
}

class Fetch implements Exchange {
  readonly root: HTMLElement | undefined;
  isDisposable: boolean;
  #parts: Dependencies;
  #id: number;
  #request: Caught;
  #respond: (response: object) => void;
  #body: ReadableStreamDefaultController<Uint8Array> | undefined;
  #hasAnswer = false;
  /** What has come of the answer in this turn. As a rule that is all of it. */
  #first: Answer[] | undefined;
  #uncredited = 0;
  #abort = (): void => this.fail(this.#request.signal?.reason);

  constructor(parts: Dependencies, request: Caught, respond: (response: object) => void) {
    this.#parts = parts;
    this.root = request.root;
    this.#request = request;
    this.#respond = respond;
    const { method = "GET", signal, root } = request;
    this.isDisposable = method === "GET";
    signal?.throwIfAborted();
    if (!parts.connection.isConnected()) throw new Error("The kernel is gone. Run the cell again");
    const url = kernelPath(request.url, root);
    const { text, parts: fields, blobs, type } = describeBody(request.body);
    // The last two are what a browser would add, and what Hono's CSRF guard looks for.
    const headers = new Headers({
      ...request.headers,
      origin: KERNEL_ORIGIN,
      "sec-fetch-site": "same-origin",
    });
    if (type && !headers.has("content-type")) headers.set("content-type", type);
    const id = parts.exchanges.add(this);
    this.#id = id;
    signal?.addEventListener("abort", this.#abort);
    this.#parts.connection.send({
      type: "request",
      id,
      method,
      url,
      headers: [...headers],
      output: outputIdOf(root),
      text,
      parts: fields,
    });
    if (!fields) return;
    const isWanted = (): boolean => parts.exchanges.has(id) && !this.#hasAnswer;
    upload(parts.connection, id, blobs, isWanted, request.onProgress).catch((error: unknown) =>
      this.fail(error),
    );
  }

  receive(message: Answer): void {
    if (message.type === "response") {
      this.#hasAnswer = this.isDisposable = true;
      this.#first = [];
      queueMicrotask(() => this.#begin(message));
    } else if (this.#first) this.#first.push(message);
    else if (message.type === "data") {
      this.#uncredited++;
      this.#body?.enqueue(message.bytes ?? encoder.encode(message.text));
    } else if (message.error) this.fail(new Error(message.error));
    else {
      this.#finish();
      this.#body?.close();
    }
  }

  fail(reason: unknown): void {
    this.#cancel();
    this.#body?.error(reason);
    this.#request.reject(reason);
  }

  #begin({ status, headers, url }: Answer & { type: "response" }): void {
    const first = this.#first ?? [];
    this.#first = undefined;
    const source: UnderlyingDefaultSource<Uint8Array> = {
      start: (controller) => {
        this.#body = controller;
      },
      pull: () => this.#credit(),
      cancel: () => this.#cancel(),
    };
    const [piece, end] = first as [Data?, End?];
    const text = end?.type === "end" && !end.error ? piece?.text : undefined;
    this.#request.arrived(url, text);
    const body = BODILESS.includes(status) ? null : (text ?? new ReadableStream(source));
    this.#respond({ status, headers, body });
    for (const message of first) this.receive(message);
  }

  /** Called when the reader has taken all that came, so the kernel stays one window ahead at most. */
  #credit(): void {
    if (this.#uncredited < STREAM_WINDOW / 2) return;
    this.#parts.connection.send({ type: "credit", id: this.#id, pieces: this.#uncredited });
    this.#uncredited = 0;
  }

  #cancel(): void {
    if (this.#finish()) this.#parts.connection.send({ type: "end", id: this.#id });
  }

  #finish(): boolean {
    this.#request.signal?.removeEventListener("abort", this.#abort);
    return this.#parts.exchanges.delete(this.#id);
  }
}

export function createFetch(parts: Dependencies): KernelFetch {
  // xhook replaces the `fetch` of its global object. It gets one of its own, with no network behind it.
  const global: { fetch: typeof fetch } = {
    fetch: () => Promise.reject(new Error("Outputs can ask only the kernel's routes")),
  };
  createXhook<Xhook>({ global }).before((request, respond) => new Fetch(parts, request, respond));

  return (url, init = {}) =>
    new Promise((resolve, reject) => {
      const known: PropertyDescriptorMap = {};
      const arrived = (path: string, text?: string): void => {
        known.url = { value: KERNEL_ORIGIN + path };
        // The browser would take a task or two to read back what we already hold.
        if (text) known.text = { value: async () => text.replace(/^\uFEFF/, "") };
      };
      global
        .fetch(url, { ...init, reject, arrived } as RequestInit)
        .then((response) => resolve(Object.defineProperties(response, known)), reject);
    });
}
