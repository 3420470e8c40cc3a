import { createHash, timingSafeEqual } from "node:crypto";

const FREE_GUESSES = 3;
const LONGEST_WAIT_MS = 60_000;
const FORGET_MS = 15 * 60_000;
const MAX_SENDERS = 10_000;
/** Of all senders together, so that having many addresses is little help. */
const GUESSES_PER_SECOND = 10;

function digestOf(text: string): Buffer {
  return createHash("sha256").update(text.normalize()).digest();
}

/** Checks guesses in constant time, and makes each sender wait longer after each wrong one. */
export class Password {
  #digest: Buffer;
  #senders = new Map<string, { wrong: number; until: number }>();
  #second = { start: 0, wrong: 0 };

  constructor(password: string) {
    this.#digest = digestOf(password);
  }

  /** With a wait, the guess was not looked at. */
  check(guess: string, sender: string, now = Date.now()): "right" | "wrong" | { seconds: number } {
    const known = this.#senders.get(sender);
    if (known && known.until > now) return { seconds: Math.ceil((known.until - now) / 1000) };
    if (now - this.#second.start >= 1000) this.#second = { start: now, wrong: 0 };
    if (this.#second.wrong >= GUESSES_PER_SECOND) return { seconds: 1 };
    this.#senders.delete(sender);
    if (timingSafeEqual(digestOf(guess), this.#digest)) return "right";

    this.#second.wrong++;
    const wrong = known && now - known.until < FORGET_MS ? known.wrong + 1 : 1;
    const wait = wrong < FREE_GUESSES ? 0 : 1000 * 2 ** (wrong - FREE_GUESSES);
    this.#senders.set(sender, { wrong, until: now + Math.min(wait, LONGEST_WAIT_MS) });
    const [oldest = ""] = this.#senders.keys();
    if (this.#senders.size > MAX_SENDERS) this.#senders.delete(oldest);
    return "wrong";
  }
}
