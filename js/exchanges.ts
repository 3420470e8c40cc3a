/** The requests and sockets that are under way, by id. */
import { OUTPUT_URL } from "../widget/protocol/markup.js";
import type { ToBrowser } from "../widget/protocol/messages.js";

export type Answer = ToBrowser & { type: "response" | "data" | "end" };

export interface Exchange {
  root: HTMLElement | undefined;
  /** True while only its output could care for the rest: a GET, or an answer that has begun. */
  isDisposable: boolean;
  receive(message: Answer): void;
  fail(reason: unknown): void;
}

export const KERNEL_ORIGIN = "http://localhost";
export const exchanges: Map<number, Exchange> = new Map();
let count = 0;

export function register(exchange: Exchange): number {
  exchanges.set(++count, exchange);
  return count;
}

export function failAll(reason: string): void {
  for (const exchange of exchanges.values()) exchange.fail(new Error(reason));
}

export function abandon(root: HTMLElement): void {
  for (const exchange of exchanges.values()) {
    if (exchange.root === root && exchange.isDisposable) {
      exchange.fail(new DOMException("The output is gone", "AbortError"));
    }
  }
}

export function urlOfOutput(root: Element | undefined): string {
  return KERNEL_ORIGIN + (root?.getAttribute(OUTPUT_URL) ?? "/");
}

/** The path and query of a URL in the kernel. Nothing from an output goes to the network. */
export function kernelPath(url: string, root: Element | undefined): string {
  const { host, pathname, search } = new URL(url, urlOfOutput(root));
  if (host === "localhost" || host === location.host) return pathname + search;
  throw new Error(`${url} is outside the kernel. Outputs can ask only the kernel's routes`);
}

/** What pushing a URL to the history means for an output. */
export function moveOutput(root: Element | undefined, url: string): void {
  root?.setAttribute(OUTPUT_URL, kernelPath(url, root));
}
