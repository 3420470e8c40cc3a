import { Backlog } from "./backlog.js";
import type { Broadcast, CellStatus, Outgoing, Reply, Status, Stream } from "./messages.js";
import { ServerLimits } from "./server-limits.js";

/** Outputs leave this many messages for comms, so that a flood of text does not freeze widgets. */
const COMM_RESERVE = 200;
/**
 * With this many messages in the window, those that can merge wait for the next tick. It is far
 * below the server's limit, since a page draws more slowly than the server relays.
 */
const CROWDED = 100;
const TICK_MS = 50;
/** Large, because JupyterLab goes over all of an output's text again for each message. */
const CHUNK_LENGTH = 700_000;
const NO_PARENT = "{}";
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

interface Chunk {
  stream: Stream;
  length: number;
  content: string;
  bytes: number;
}

/** As much of the text as fits one message, not cut inside a surrogate pair. */
function firstChunk(stream: Stream, limit = CHUNK_LENGTH): Chunk {
  const splitsPair = (stream.text.codePointAt(limit - 1) ?? 0) > 0xffff;
  const text = stream.text.slice(0, splitsPair ? limit + 1 : limit);
  const content = JSON.stringify({ name: stream.name, text });
  const size = Buffer.byteLength(content);
  if (size > 2 * CHUNK_LENGTH) return firstChunk(stream, limit >> 1);
  const bytes = size + Buffer.byteLength(stream.parent) + ENVELOPE_BYTES;
  return { stream, length: text.length, content, bytes };
}

/** Sends messages as soon as jupyter_server's rate limits allow, which is at once as a rule. */
export class Outbox {
  readonly #transport: Transport;
  readonly #backlog: Backlog;
  readonly #limits = new ServerLimits();
  #timer: NodeJS.Timeout | undefined;
  #runningCell: string | undefined;
  /** The text that is encoded and waits for its turn. */
  #chunk: Chunk | undefined;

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
    const crowded = this.#timer || this.#limits.recentMessages >= CROWDED;
    if (crowded && canMerge(message)) this.#drainLater();
    else this.#drain();
  }

  skipOldText(): void {
    this.#chunk = undefined;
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
    // Text has at least as many bytes as characters. Until so many may leave, more can gather.
    if (!this.#limits.allow(Math.min(stream.text.length, CHUNK_LENGTH), COMM_RESERVE)) return false;
    if (this.#chunk?.stream !== stream) this.#chunk = firstChunk(stream);
    const { length, content, bytes } = this.#chunk;
    if (!this.#spend(bytes, COMM_RESERVE)) return false;
    this.#chunk = undefined;
    this.#backlog.shiftText(stream, length);
    this.#transport.broadcast({ type: "stream", parent: stream.parent, content });
    return true;
  }

  /** Counts one message, with so many bytes of text, if it may leave now. */
  #spend(bytes: number, reserve: number): boolean {
    if (!this.#limits.allow(bytes, reserve)) return false;
    if (this.#limits.couldTripLateServer(bytes)) {
      this.#publishStatus(NO_PARENT, "idle");
      if (this.#runningCell) this.#publishStatus(this.#runningCell, "busy");
      this.#limits.recount();
    }
    this.#limits.spend(bytes);
    return true;
  }

  #sendWhole(message: Exclude<Outgoing, Stream>): boolean {
    if (message.kind === "reply") this.#transport.reply(message);
    else if (message.kind === "cell-status") this.#sendCellStatus(message);
    else if (message.kind === "status") this.#sendStatus(message);
    else {
      const reserve = message.kind === "comm" ? 0 : COMM_RESERVE;
      if (!UNCOUNTED.has(message.type) && !this.#spend(0, reserve)) return false;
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
      this.#announce(parent, state);
    }
    // Front ends show the last status they saw, whatever its parent.
    if (state === "idle" && this.#runningCell) this.#announce(this.#runningCell, "busy");
  }

  #announce(parent: string, state: "busy" | "idle"): void {
    this.#publishStatus(parent, state);
    if (state === "idle") this.#limits.reset();
  }

  #publishStatus(parent: string, state: "busy" | "idle"): void {
    this.#transport.broadcast({
      type: "status",
      parent,
      content: `{"execution_state":"${state}"}`,
    });
  }
}
