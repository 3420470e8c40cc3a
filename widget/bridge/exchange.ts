import { isUtf8 } from "node:buffer";
import { findSession } from "../../cells/host.js";
import { FAILURE_HEADER, failure } from "../../server/failure.js";
import { type Visit, visit } from "../../server/visit.js";
import type { SocketRequest } from "../../server/websocket.js";
import { toBytes } from "../protocol/buffers.js";
import {
  type Data,
  type End,
  type RequestMessage,
  STREAM_WINDOW,
  type ToBrowser,
} from "../protocol/messages.js";
import { settings } from "../settings.js";
import { cookies, forOutput, publishError } from "./context.js";
import { KernelSocket } from "./socket.js";
import { Upload } from "./upload.js";

const PIECE_BYTES = 128 * 1024;
/** Other bodies travel as bytes even when they are valid UTF-8: as JSON, zeros grow sixfold. */
const TEXT_TYPES = /^text\/|json|xml/;

async function refusalOf(response: Response, url: string): Promise<Response> {
  if (response.headers.has(FAILURE_HEADER)) return response;
  await response.body?.cancel().catch(() => {});
  const hint = response.ok ? ". Define its route with upgradeWebSocket()" : "";
  return failure(400, `${url} answered a WebSocket with status ${response.status}${hint}`);
}

/** One request from a browser, from its first byte to the last of its answer. */
export class Exchange {
  #request: RequestMessage;
  #send: (message: ToBrowser) => void;
  #finished: () => void;
  #congestion: () => Promise<void> | undefined;
  #abort = new AbortController();
  #upload: Upload | undefined;
  #socket: KernelSocket | undefined;
  #reader: ReadableStreamDefaultReader<Uint8Array | string> | undefined;
  #credit = STREAM_WINDOW;
  #resume: (() => void) | undefined;

  /** `congestion` gives a promise to wait for, while the page has too much to read already. */
  constructor(
    request: RequestMessage,
    send: (message: ToBrowser) => void,
    finished: () => void,
    congestion: () => Promise<void> | undefined,
  ) {
    this.#congestion = congestion;
    this.#request = request;
    this.#send = send;
    this.#finished = finished;
  }

  start(): void {
    const { parts, text, url } = this.#request;
    const size = parts?.reduce((sum, part) => sum + part.size, 0) ?? Buffer.byteLength(text ?? "");
    const { maxRequestBytes } = settings();
    if (size > maxRequestBytes) {
      const reason =
        `The request holds ${size} bytes, over the limit of ${maxRequestBytes}. ` +
        "Raise it with configure({ maxRequestBytes })";
      void this.#respond(failure(413, reason), url);
      return;
    }
    this.#upload = parts && new Upload(parts);
    if (this.#upload?.isComplete ?? true) this.#serve();
  }

  receive(message: Data): void {
    this.#tellSocket((socket) => socket.receive(message));
    if (!this.#upload) return;
    this.#upload.add(message.bytes ?? Buffer.from(message.text ?? ""));
    if (this.#upload.isComplete) this.#serve();
  }

  grant(pieces: number): void {
    this.#credit += pieces;
    this.#resume?.();
  }

  /** The browser aborted the request, closed the socket or went away. */
  end({ code = 1006, error = "" }: Partial<End>): void {
    this.#finished();
    this.#upload = undefined;
    this.#abort.abort();
    this.#reader?.cancel().catch(() => {});
    this.#resume?.();
    this.#tellSocket((socket) => socket.closed(code, error));
  }

  #tellSocket(tell: (socket: KernelSocket) => void): void {
    const socket = this.#socket;
    if (!socket) return;
    forOutput(this.#request.output, () => {
      try {
        tell(socket);
      } catch (error) {
        publishError(error);
      }
    });
  }

  #serve(): void {
    const upload = this.#upload;
    this.#upload = undefined;
    const { id, output, method, url } = this.#request;
    void forOutput(output, async () => {
      const socket: SocketRequest | undefined = this.#request.socket ? {} : undefined;
      const arrival = await this.#visit(upload, socket).catch((error: unknown) => ({
        response: failure(400, `${method} ${url} is not a valid request: ${error}`),
        url,
      }));
      if (!socket || this.#abort.signal.aborted)
        return this.#respond(arrival.response, arrival.url);
      if (!socket.events || !arrival.response.ok) {
        return this.#respond(await refusalOf(arrival.response, url), arrival.url);
      }
      this.#socket = new KernelSocket(id, arrival.url, socket.events, (message) => {
        if (message.type === "end") this.#finished();
        this.#send(message);
      });
      this.#send({ type: "response", id, status: 101, headers: [], url: arrival.url });
      this.#tellSocket((opened) => opened.opened());
    });
  }

  async #visit(upload: Upload | undefined, socket: Visit["socket"]): ReturnType<typeof visit> {
    const { method, url, headers, text } = this.#request;
    // Most clicks send nothing, and Node would make a stream of that too.
    const body = upload ? await upload.body() : text || undefined;
    const { signal } = this.#abort;
    return visit({ method, url, headers: new Headers(headers), body, signal, socket }, cookies());
  }

  async #respond(response: Response, url: string): Promise<void> {
    const { id } = this.#request;
    const { signal } = this.#abort;
    try {
      this.#reader = response.body?.getReader();
      if (signal.aborted) return await this.#reader?.cancel();
      const headers = [...response.headers].filter(([name]) => name !== "set-cookie");
      this.#send({ type: "response", id, status: response.status, headers, url });
      await this.#sendBody(TEXT_TYPES.test(response.headers.get("content-type") ?? ""));
      if (!signal.aborted) this.#send({ type: "end", id });
    } catch (error) {
      const cause = findSession()?.redact?.(error) ?? error;
      this.#send({ type: "end", id, error: `The answer from ${url} broke off: ${cause}` });
    } finally {
      this.#finished();
    }
  }

  /** Reads the body no faster than the browser does. */
  async #sendBody(isText: boolean): Promise<void> {
    const { id } = this.#request;
    for (
      let read = await this.#reader?.read();
      read?.done === false;
      read = await this.#reader?.read()
    ) {
      const chunk = typeof read.value === "string" ? Buffer.from(read.value) : toBytes(read.value);
      for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
        while (this.#credit <= 0 && !this.#abort.signal.aborted) {
          await new Promise<void>((resolve) => {
            this.#resume = resolve;
          });
        }
        for (
          let wait = this.#congestion();
          wait && !this.#abort.signal.aborted;
          wait = this.#congestion()
        )
          await wait;
        if (this.#abort.signal.aborted) return;
        this.#credit--;
        // A copy, since the link may resend it after the stream has reused its buffer.
        const piece = Buffer.from(chunk.subarray(start, start + PIECE_BYTES));
        this.#send({
          type: "data",
          id,
          ...(isText && isUtf8(piece) ? { text: piece.toString() } : { bytes: piece }),
        });
      }
    }
  }
}
