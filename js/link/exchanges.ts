import type { ToBrowser } from "../../widget/protocol/messages.js";

export type Answer = ToBrowser & { type: "response" | "data" | "end" };

export interface Exchange {
  root: HTMLElement | undefined;
  /** True while only its output could care for the rest: a GET, or an answer that has begun. */
  isDisposable: boolean;
  receive(message: Answer): void;
  fail(reason: unknown): void;
}

/** The requests and sockets that are under way, by id. */
export class Exchanges {
  #open = new Map<number, Exchange>();
  #count = 0;

  add(exchange: Exchange): number {
    this.#open.set(++this.#count, exchange);
    return this.#count;
  }

  has(id: number): boolean {
    return this.#open.has(id);
  }

  delete(id: number): boolean {
    return this.#open.delete(id);
  }

  receive(message: Answer): void {
    this.#open.get(message.id)?.receive(message);
  }

  failAll(reason: string): void {
    for (const exchange of this.#open.values()) exchange.fail(new Error(reason));
  }

  abandon(root: HTMLElement): void {
    for (const exchange of this.#open.values()) {
      if (exchange.root === root && exchange.isDisposable) {
        exchange.fail(new DOMException("The output is gone", "AbortError"));
      }
    }
  }
}
