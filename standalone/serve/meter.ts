/** Reads one page's link as it passes, to hold it to the limits before its session sees anything. */
import { decodeToKernel } from "../../widget/protocol/decode.js";
import type { Frame, ToBrowser, ToKernel } from "../../widget/protocol/messages.js";
import { Unpacker } from "../../widget/protocol/packing.js";
import type { Allowance } from "./allowance.js";
import { OPEN_REQUESTS_PER_PAGE } from "./limits.js";

/** What a message that starts no request counts for. */
export const SMALL_COST = 0.05;
/** A page that reads has acknowledged something long before it has sent this many frames. */
const FRAMES_WITHOUT_READING = 100;

const VALUE_BYTES = 48;
const TOO_MUCH = "Too much is being sent at once. Try again in a moment.";

/** Ends a page's connection. The message is for the visitor. */
export class Refusal extends Error {}

interface OpenRequest {
  /** Of its message, which the session keeps until it has answered. */
  size: number;
  /** A socket or an event stream, which may never end. */
  isEndless?: boolean;
  upload?: { missing: number; held: number; limit: number };
}

export interface MeterLimits {
  messageBytes: number;
  uploadBytes(): number;
}

/** About what it takes in memory, which for many small values is far more than their JSON. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return VALUE_BYTES + value.length;
  let size = VALUE_BYTES;
  if (Array.isArray(value)) for (const item of value) size += sizeOf(item);
  else if (typeof value === "object" && value !== null) {
    for (const [key, item] of Object.entries(value)) size += key.length + sizeOf(item);
  }
  return size;
}

export class Meter {
  #allowance: Allowance;
  #limits: MeterLimits;
  #unpacker = new Unpacker();
  #open = new Map<number, OpenRequest>();
  #received = 0;
  #sent = 0;
  #acknowledged = 0;
  #framesSinceReading = 0;
  #slicedLength = 0;

  constructor(allowance: Allowance, limits: MeterLimits) {
    this.#allowance = allowance;
    this.#limits = limits;
  }

  /** Whether a request is waiting for the end of its answer. */
  get isBusy(): boolean {
    return [...this.#open.values()].some(({ isEndless }) => !isEndless);
  }

  /** Returns the frame to pass on. One that came before passes without its messages. */
  incoming<F extends Frame>(frame: F, buffers: Uint8Array[]): F {
    const { seq, ack, messages, base64, resend } = frame;
    if (base64) throw new Refusal("The page sent a message that the server cannot read.");
    if (resend) this.#allowance.spend(1);
    const acknowledged = Math.min(ack, this.#sent);
    if (acknowledged > this.#acknowledged || acknowledged === this.#sent)
      this.#framesSinceReading = 0;
    this.#acknowledged = Math.max(this.#acknowledged, acknowledged);
    if (seq <= this.#received) return { ...frame, messages: undefined };
    // After a gap, the link asks for what it lacks and ignores the rest.
    if (!messages || seq > this.#received + 1) return frame;
    this.#received = seq;
    if (++this.#framesSinceReading > FRAMES_WITHOUT_READING)
      throw new Refusal("The page keeps asking, and does not read the answers.");
    for (const item of messages) {
      if (this.#slicedLength + String(Object(item).slice ?? "").length > this.#limits.messageBytes)
        throw new Refusal(`The page sent a message of over ${this.#limits.messageBytes} bytes.`);
      const message = this.#unpacker.unpack(item, buffers);
      this.#holdSlices(this.#unpacker.heldLength);
      if (message !== undefined) this.#count(decodeToKernel(message));
      if (!this.#allowance.hasRoomForMessages) throw new Refusal(TOO_MUCH);
    }
    return frame;
  }

  outgoing({ seq, messages = [] }: Frame): void {
    this.#sent = Math.max(this.#sent, seq);
    for (const message of messages as ToBrowser[]) {
      if (message.type === "end") this.#finish(message.id);
      const request = message.type === "response" && this.#open.get(message.id);
      if (request)
        request.isEndless ||= message.headers.some(([, value]) => /event-stream/.test(value));
    }
  }

  close(): void {
    for (const id of this.#open.keys()) this.#finish(id);
    this.#holdSlices(0);
  }

  #holdSlices(length: number): void {
    this.#allowance.hold("messages", length - this.#slicedLength);
    this.#slicedLength = length;
  }

  #count(message: ToKernel): void {
    const request = "id" in message ? this.#open.get(message.id) : undefined;
    const isWork = message.type === "request" || (message.type === "data" && !request?.upload);
    this.#allowance.spend(isWork ? 1 : SMALL_COST);
    if (message.type === "end") this.#finish(message.id);
    else if (message.type === "request" && !request) this.#begin(message);
    else if (message.type === "data" && request?.upload) {
      const { upload } = request;
      const size = message.bytes?.length ?? Buffer.byteLength(message.text ?? "");
      upload.missing -= size;
      upload.held += size;
      this.#allowance.hold("uploads", size);
      if (!this.#allowance.hasRoomForUploads(upload.limit))
        throw new Refusal("Too much is being uploaded at once. Try again in a moment.");
      if (upload.missing > 0) return;
      this.#allowance.release("uploads", upload.held);
      request.upload = undefined;
    }
  }

  #begin(request: ToKernel & { type: "request" }): void {
    const { id, parts, socket } = request;
    if (this.#open.size >= OPEN_REQUESTS_PER_PAGE)
      throw new Refusal(`The page has over ${OPEN_REQUESTS_PER_PAGE} requests under way.`);
    const missing = parts?.reduce((sum, { size }) => sum + size, 0) ?? 0;
    const limit = missing > 0 ? this.#limits.uploadBytes() : 0;
    // The session answers a larger one with a 413, and keeps none of it.
    const upload = missing > 0 && missing <= limit ? { missing, held: 0, limit } : undefined;
    const size = sizeOf(request);
    this.#allowance.hold("messages", size);
    this.#open.set(id, { size, isEndless: socket, upload });
  }

  #finish(id: number): void {
    const { size = 0, upload } = this.#open.get(id) ?? {};
    this.#allowance.release("messages", size);
    this.#allowance.release("uploads", upload?.held ?? 0);
    this.#open.delete(id);
  }
}
