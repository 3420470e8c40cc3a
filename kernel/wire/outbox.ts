import { Backlog } from "./backlog.js";
import type { Broadcast, CellStatus, Outgoing, Reply, Status, Stream } from "./messages.js";
import { RateWindow } from "./rate-window.js";

// By default jupyter_server drops messages past 3,000, or 3,000,000 bytes of streams, in 3 s.
const MAX_MESSAGES = 2950;
const MAX_STREAM_BYTES = 2_900_000;
/** Outputs leave this many messages for comms, so that a flood of text does not freeze widgets. */
const COMM_RESERVE = 200;
/** With this many messages in the window, those that can merge wait for the next tick. */
const CROWDED = 1000;
const TICK_MS = 20;
const CHUNK_LENGTH = 65_536;
/** An upper bound on a message's own header and signature, which the server counts too. */
const ENVELOPE_BYTES = 400;
const UNCOUNTED = new Set(["comm_open", "execute_input"]);

export interface Transport {
  broadcast(message: Omit<Broadcast, "kind">): void;
  reply(reply: Reply): void;
  release(weight: number): void;
}

function canMerge(message: Outgoing): boolean {
  return message.kind === "stream" || message.kind === "output";
}

/** The start of `text`, not cut inside a surrogate pair. */
export function firstChunk(text: string, length: number): string {
  const splitsPair = (text.codePointAt(length - 1) ?? 0) > 0xffff;
  return text.slice(0, splitsPair ? length + 1 : length);
}

/** Sends messages as soon as jupyter_server's rate limits allow, which is at once as a rule. */
export class Outbox {
  readonly #transport: Transport;
  readonly #backlog: Backlog;
  readonly #messages = new RateWindow(MAX_MESSAGES);
  readonly #bytes = new RateWindow(MAX_STREAM_BYTES);
  #timer: NodeJS.Timeout | undefined;
  #runningCell: string | undefined;

  constructor(transport: Transport) {
    this.#transport = transport;
    this.#backlog = new Backlog(transport.release);
  }

  send(message: Outgoing): void {
    if (message.kind === "reply" && !message.afterOutputs) {
      this.#transport.reply(message);
      return;
    }
    this.#backlog.add(message);
    const crowded = this.#timer || this.#messages.used(performance.now()) >= CROWDED;
    if (crowded && canMerge(message)) this.#drainLater();
    else this.#drain();
  }

  skipOldText(): void {
    this.#backlog.skipOldText();
  }

  #drainLater(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#drain();
    }, TICK_MS);
  }

  #drain(): void {
    for (let next = this.#backlog.peek(); next; next = this.#backlog.peek()) {
      if (next.kind === "stream" ? this.#sendText(next) : this.#sendWhole(next)) continue;
      this.#drainLater();
      return;
    }
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #sendText(stream: Stream): boolean {
    const now = performance.now();
    if (!this.#messages.allows(1, now, COMM_RESERVE)) return false;
    const { name, parent } = stream;
    const text = firstChunk(stream.text, CHUNK_LENGTH);
    const content = JSON.stringify({ name, text });
    const size = Buffer.byteLength(content) + Buffer.byteLength(parent) + ENVELOPE_BYTES;
    if (!this.#bytes.allows(Math.min(size, MAX_STREAM_BYTES), now)) return false;
    this.#messages.spend(1, now);
    this.#bytes.spend(size, now);
    this.#backlog.shiftText(stream, text.length);
    this.#transport.broadcast({ type: "stream", parent, content });
    return true;
  }

  #sendWhole(message: Exclude<Outgoing, Stream>): boolean {
    if (message.kind === "reply") this.#transport.reply(message);
    else if (message.kind === "cell-status") this.#sendCellStatus(message);
    else if (message.kind === "status") this.#sendStatus(message);
    else {
      if (!UNCOUNTED.has(message.type)) {
        const now = performance.now();
        if (!this.#messages.allows(1, now, message.kind === "comm" ? 0 : COMM_RESERVE))
          return false;
        this.#messages.spend(1, now);
      }
      this.#transport.broadcast(message);
    }
    this.#backlog.shift();
    return true;
  }

  #sendCellStatus({ parent, state }: CellStatus): void {
    this.#runningCell = state === "busy" ? parent : undefined;
    this.#announce(parent, state);
  }

  #sendStatus({ parents, state }: Status): void {
    for (const parent of parents) {
      if (state !== "idle") this.#announce(parent, "busy");
      if (state !== "busy") this.#announce(parent, "idle");
    }
    // Front ends show the last status they saw, whatever its parent.
    if (state !== "busy" && this.#runningCell) this.#announce(this.#runningCell, "busy");
  }

  #announce(parent: string, state: "busy" | "idle"): void {
    this.#transport.broadcast({
      type: "status",
      parent,
      content: `{"execution_state":"${state}"}`,
    });
    if (state === "busy") return;
    // The server starts counting afresh at every idle.
    this.#messages.reset();
    this.#bytes.reset();
  }
}
