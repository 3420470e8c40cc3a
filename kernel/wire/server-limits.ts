import { RateWindow } from "./rate-window.js";

// By default jupyter_server drops messages past 3,000, or 3,000,000 bytes of streams, in 3 s. It
// counts by its own clock, as it gets round to them, and starts afresh at every idle status.
const MAX_MESSAGES = 2950;
const MAX_STREAM_BYTES = 2_900_000;
const WINDOW_MS = 3100;
/** A server that falls behind may count all that was sent in this time as one window. */
const LATE_WINDOW_MS = 15_000;

/** What jupyter_server will let through. Each method's `bytes` are those of one more message. */
export class ServerLimits {
  readonly #messages = new RateWindow(MAX_MESSAGES, WINDOW_MS);
  readonly #bytes = new RateWindow(MAX_STREAM_BYTES, WINDOW_MS);
  readonly #lateMessages = new RateWindow(MAX_MESSAGES, LATE_WINDOW_MS);
  readonly #lateBytes = new RateWindow(MAX_STREAM_BYTES, LATE_WINDOW_MS);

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
    const now = performance.now();
    return (
      this.#lateMessages.used(now) >= MAX_MESSAGES ||
      this.#lateBytes.used(now) + bytes > MAX_STREAM_BYTES
    );
  }

  spend(bytes: number): void {
    const now = performance.now();
    for (const window of [this.#messages, this.#lateMessages]) window.spend(1, now);
    if (bytes > 0) for (const window of [this.#bytes, this.#lateBytes]) window.spend(bytes, now);
  }

  /** The server has been told to count afresh. The pace goes on, as it protects the browser. */
  recount(): void {
    this.#lateMessages.reset();
    this.#lateBytes.reset();
  }

  /** A request has ended, which gives the next a full allowance. */
  reset(): void {
    this.recount();
    this.#messages.reset();
    this.#bytes.reset();
  }
}
