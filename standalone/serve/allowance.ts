import { BURST_SECONDS, type Limits, UPLOADS_PER_SERVER, UPLOADS_PER_VISITOR } from "./limits.js";

/** What one visitor may still ask for, over all their pages. Connecting again does not renew it. */
export class Allowance {
  #limits: Limits;
  #server: { uploadBytes: number };
  #requests: number;
  #countedAt = performance.now();
  #uploadBytes = 0;

  /** All visitors share `server`, the count of unfinished uploads. */
  constructor(limits: Limits, server: { uploadBytes: number }) {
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

  /** May leave a debt, or a frame with many requests could never pass. */
  spend(requests: number): void {
    this.#requests -= requests;
  }

  /** Counts bytes of unfinished uploads, and says whether there is room for them. */
  hold(bytes: number, largestUpload: number): boolean {
    this.#uploadBytes += bytes;
    this.#server.uploadBytes += bytes;
    return (
      this.#uploadBytes <= largestUpload * UPLOADS_PER_VISITOR &&
      this.#server.uploadBytes <= largestUpload * UPLOADS_PER_SERVER
    );
  }

  release(bytes: number): void {
    this.#uploadBytes -= bytes;
    this.#server.uploadBytes -= bytes;
  }
}
