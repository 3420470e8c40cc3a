import { Queue } from "./queue.js";

/** jupyter_server counts over 3 s by its own clock. The rest allows for its running late. */
const WINDOW_MS = 3400;
const SMOOTHING_MS = 50;

/** A sliding window over what was sent: messages, or bytes. */
export class RateWindow {
  readonly #capacity: number;
  #spendings = new Queue<{ expires: number; amount: number }>();
  #used = 0;
  /** Once the window has filled, sending goes on evenly. A late server would count two bursts as one. */
  #nextTurn: number | undefined;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  used(now: number): number {
    while ((this.#spendings.at(0)?.expires ?? Infinity) <= now) {
      this.#used -= this.#spendings.shift()?.amount ?? 0;
    }
    if (this.#nextTurn !== undefined && now > this.#nextTurn + WINDOW_MS)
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
    this.#spendings.push({ expires: now + WINDOW_MS, amount });
    this.#used += amount;
    if (this.#nextTurn === undefined) return;
    const turn = (amount / this.#capacity) * WINDOW_MS;
    this.#nextTurn = Math.max(this.#nextTurn, now - SMOOTHING_MS) + turn;
  }

  reset(): void {
    if (this.#used > 0) this.#spendings = new Queue();
    this.#used = 0;
    this.#nextTurn = undefined;
  }
}
