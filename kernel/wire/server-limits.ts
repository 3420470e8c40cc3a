import { RateWindow } from "./rate-window.js";

// By default jupyter_server drops messages past 3,000, or 3,000,000 bytes of streams, in 3 s. It
// counts by its own clock, as it gets round to them, and starts afresh at every idle status.
const MAX_MESSAGES = 2950;
const MAX_STREAM_BYTES = 2_900_000;
const WINDOW_MS = 3100;

/** What jupyter_server will let through. Each method's `bytes` are those of one more message. */
export class ServerLimits {
  readonly #messages = new RateWindow(MAX_MESSAGES, WINDOW_MS);
  readonly #bytes = new RateWindow(MAX_STREAM_BYTES, WINDOW_MS);
  /** A server that falls far enough behind counts all of this as one window. */
  #sinceIdle = { messages: 0, bytes: 0 };

  get recentMessages(): number {
    return this.#messages.used(performance.now());
  }

  /** Whether the message keeps to the pace, and leaves room for `reserve` others. */
  allow(bytes: number, reserve: number): boolean {
    const now = performance.now();
    if (!this.#messages.allows(1, now, reserve)) return false;
    return bytes === 0 || this.#bytes.allows(Math.min(bytes, MAX_STREAM_BYTES), now);
  }

  /** If so, the pace alone is no guarantee. An idle must go first, and then `recount`. */
  couldTripLateServer(bytes: number): boolean {
    const sent = this.#sinceIdle;
    return sent.messages >= MAX_MESSAGES || sent.bytes + bytes > MAX_STREAM_BYTES;
  }

  spend(bytes: number): void {
    const now = performance.now();
    this.#messages.spend(1, now);
    if (bytes > 0) this.#bytes.spend(bytes, now);
    this.#sinceIdle.messages++;
    this.#sinceIdle.bytes += bytes;
  }

  /** The server has been told to count afresh. The pace goes on, as it protects the browser. */
  recount(): void {
    this.#sinceIdle = { messages: 0, bytes: 0 };
  }

  /** A request has ended, which gives the next a full allowance. */
  reset(): void {
    this.recount();
    this.#messages.reset();
    this.#bytes.reset();
  }
}
