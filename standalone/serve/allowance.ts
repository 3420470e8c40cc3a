import {
  BURST_SECONDS,
  type Limits,
  MESSAGES_PER_SERVER,
  MESSAGES_PER_VISITOR,
  SMALL_MESSAGES_BYTES,
  UPLOADS_PER_SERVER,
  UPLOADS_PER_VISITOR,
} from "./limits.js";

/** The bytes that are held for all visitors. */
export interface Totals {
  uploads: number;
  messages: number;
}

/** What one visitor may still ask for, over all their pages. Connecting again does not renew it. */
export class Allowance {
  #limits: Limits;
  #server: Totals;
  #own: Totals = { uploads: 0, messages: 0 };
  #requests: number;
  #countedAt = performance.now();

  constructor(limits: Limits, server: Totals) {
    this.#limits = limits;
    this.#server = server;
    this.#requests = limits.requestsPerSecond * BURST_SECONDS;
  }

  get isSpent(): boolean {
    const [rate, now] = [this.#limits.requestsPerSecond, performance.now()];
    const earned = (rate * (now - this.#countedAt)) / 1000;
    this.#requests = Math.min(this.#requests + earned, rate * BURST_SECONDS);
    this.#countedAt = now;
    return this.#requests <= 0;
  }

  /** Others' large messages never keep out a visitor's small ones. */
  get hasRoomForMessages(): boolean {
    const [own, largest] = [this.#own.messages, this.#limits.messageBytes];
    if (own <= SMALL_MESSAGES_BYTES) return true;
    return (
      own <= largest * MESSAGES_PER_VISITOR &&
      this.#server.messages <= largest * MESSAGES_PER_SERVER
    );
  }

  hasRoomForUploads(largest: number): boolean {
    return (
      this.#own.uploads <= largest * UPLOADS_PER_VISITOR &&
      this.#server.uploads <= largest * UPLOADS_PER_SERVER
    );
  }

  /** May leave a debt, or a frame with many requests could never pass. */
  spend(requests: number): void {
    this.#requests -= requests;
  }

  hold(kind: keyof Totals, bytes: number): void {
    this.#own[kind] += bytes;
    this.#server[kind] += bytes;
  }

  release(kind: keyof Totals, bytes: number): void {
    this.hold(kind, -bytes);
  }
}
