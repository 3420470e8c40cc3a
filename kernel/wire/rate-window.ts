import { Queue } from "../../cells/queue.js";

const SMOOTHING_MS = 50;

/** A sliding window over what was sent: messages, or bytes. */
export class RateWindow {
  readonly #capacity: number;
  readonly #spanMs: number;
  #spendings = new Queue<{ expires: number; amount: number }>();
  #used = 0;
  /** Once the window has filled, sending goes on evenly. */
  #nextTurn: number | undefined;

  constructor(capacity: number, spanMs: number) {
    this.#spanMs = spanMs;
    this.#capacity = capacity;
  }

  used(now: number): number {
    while ((this.#spendings.at(0)?.expires ?? Infinity) <= now) {
      this.#used -= this.#spendings.shift()?.amount ?? 0;
    }
    if (this.#nextTurn !== undefined && now > this.#nextTurn + this.#spanMs)
      this.#nextTurn = undefined;
    return this.#used;
  }

  /** Whether `amount` may be sent now, and leave `reserve` unspent. */
  allows(amount: number, now: number, reserve = 0): boolean {
    if (this.used(now) + amount + reserve <= this.#capacity) return (this.#nextTurn ?? now) <= now;
    this.#nextTurn = Math.max(this.#nextTurn ?? now, now);
    return false;
  }

  spend(amount: number, now: number): void {
    this.#spendings.push({ expires: now + this.#spanMs, amount });
    this.#used += amount;
    if (this.#nextTurn === undefined) return;
    const turn = (amount / this.#capacity) * this.#spanMs;
    this.#nextTurn = Math.max(this.#nextTurn, now - SMOOTHING_MS) + turn;
  }

  reset(): void {
    if (this.#used > 0) this.#spendings = new Queue();
    this.#used = 0;
    this.#nextTurn = undefined;
  }
}
