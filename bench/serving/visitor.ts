/** A visitor to Cellwire that sends what a page would, so that a thousand fit on one machine. */
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { WebSocket } from "ws";
import { tagsOf } from "../../widget/output/edit-html.js";
import { applyDelta } from "../../widget/protocol/delta.js";
import { Link } from "../../widget/protocol/link.js";
import { OUTPUT, VERSION, VIEW } from "../../widget/protocol/markup.js";
import {
  type Frame,
  PROTOCOL_VERSION,
  type ToBrowser,
  type ToKernel,
} from "../../widget/protocol/messages.js";
import {
  decodeMessage,
  encodeMessage,
  type PageState,
  STATE_ID,
} from "../../widget/protocol/web.js";

export const PATIENCE_MS = 30_000;

const HEADERS: [string, string][] = [
  ["accept", "text/html"],
  ["content-type", "application/x-www-form-urlencoded"],
  ["hx-request", "true"],
];

export class Visitor {
  /** How many texts it was shown that it had not asked for. */
  strays = 0;
  readonly #client = randomUUID().slice(-12);
  readonly #socket: WebSocket;
  readonly #link: Link<ToKernel>;
  readonly #renders = new Map<string, string>();
  readonly #waiting = new Map<number, () => void>();
  readonly #entered = new Set([0]);
  readonly #slider: { url: string; output: string | undefined };
  #requests = 0;

  private constructor(socket: WebSocket, page: string) {
    this.#socket = socket;
    this.#link = new Link({
      transmit: (frame) => this.#post(frame),
      receive: (message) => this.#receive(message as ToBrowser),
      reject: () => this.strays++,
      schedule: queueMicrotask,
    });
    socket.on("error", () => {});
    socket.on("message", (data) => {
      const [message, buffers] = decodeMessage(String(data));
      const { client, kind } = Object(message);
      if (client !== undefined && client !== this.#client) this.strays++;
      else if (kind === "frame") this.#link.accept(message as Frame, buffers);
    });
    const elements = tagsOf(page).map(({ attributes }) => attributes);
    const first = (name: string): string | undefined => elements.find((one) => one[name])?.[name];
    this.#slider = { url: first("hx-post") as string, output: first(OUTPUT) };
    this.#link.send({ type: "ready" });
    for (const one of elements.filter((attributes) => attributes[VIEW])) {
      this.#link.send({ type: "watch", view: one[VIEW], version: Number(one[VERSION]) });
    }
  }

  /** Resolves once the server has greeted it. */
  static async arrive(url: string): Promise<Visitor> {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const headers = { cookie: "" };
    let page = "";
    // The first response does not wait long for a cell, such as one that is first to import.
    while (!page.includes("Value: 0")) {
      const response = await fetch(url, { signal, headers });
      page = await response.text();
      assert.equal(response.status, 200);
      headers.cookie = response.headers.getSetCookie()[0].split(";")[0];
    }
    const state: PageState = JSON.parse(page.split(`id="${STATE_ID}">`)[1].split("</script>")[0]);
    const address = `${url}${state.visitUrl}?revision=${state.revision}`;
    const socket = new WebSocket(address, { origin: url, headers });
    await once(socket, "open", { signal });
    const visitor = new Visitor(socket, page);
    await once(socket, "message", { signal });
    return visitor;
  }

  /** Moves the slider. Resolves to the time until the text shows that value, or a later one. */
  enter(value: number): Promise<number> {
    this.#entered.add(value);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`${value} was never shown.`)), PATIENCE_MS);
      const start = performance.now();
      this.#waiting.set(value, () => {
        clearTimeout(timer);
        resolve(performance.now() - start);
      });
      const request = { id: ++this.#requests, method: "POST", headers: HEADERS, ...this.#slider };
      this.#link.send({ type: "request", ...request, text: `value=${value}` });
    });
  }

  leave(): void {
    this.#post({ kind: "bye" });
    this.#link.close();
    this.#socket.close();
  }

  #post(payload: object): void {
    this.#socket.send(
      encodeMessage({ cellwire: PROTOCOL_VERSION, client: this.#client, ...payload }),
    );
  }

  #receive(message: ToBrowser): void {
    if (message.type === "command") this.#link.send({ type: "result", id: message.id });
    if (message.type !== "patch") return;
    const html = applyDelta(this.#renders.get(message.view) ?? "", message.delta);
    this.#renders.set(message.view, html);
    const shown = Number(/Value: (\d+)/.exec(html)?.[1]);
    if (Number.isNaN(shown)) return;
    if (!this.#entered.has(shown)) return void this.strays++;
    // Changes that reach the server together are drawn once, with the last value.
    for (const [value, answered] of this.#waiting) {
      if (value > shown) continue;
      this.#waiting.delete(value);
      answered();
    }
  }
}
