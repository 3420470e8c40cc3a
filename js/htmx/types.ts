/** The parts of htmx that we use. */
import type { KernelRequestInit } from "../link/fetch.js";

export interface RequestContext {
  sourceElement: Element;
  sourceEvent?: Event;
  target?: Element | string;
  swap: string;
  text: string;
  /** htmx swaps only while this is "issuing". */
  status: string;
  select?: string;
  confirm?: string;
  push?: string;
  hx?: Record<string, string | undefined>;
  /** The SSE extension's, on the request that connects. */
  timeout?: unknown;
  /** An extension that has taken the answer over is done with it. */
  extensionPromise?: Promise<void>;
  title?: string;
  indicators?: Element[];
  disabledElements?: Element[];
  keepIndicators?: boolean;
  /** Set by us: the strategy of an element with no `hx-sync`. */
  sync?: string;
  requestTimeout?: number;
  fetch?: unknown;
  request: KernelRequestInit & {
    action: string;
    anchor?: string;
    headers: Record<string, string>;
    timeout?: unknown;
    abort(reason?: unknown): void;
  };
  response?: { status: number; headers: Headers; raw: Response };
  /** Set by us: a link or form is being followed, and its answer replaces the output. */
  navigation?: { download: string | null };
}

export interface SwapTask {
  type: string;
  target?: EventTarget | string | null;
  fragment: DocumentFragment;
  swapSpec: { style: string; show?: string };
}

export interface Details {
  ctx: RequestContext;
  tasks: SwapTask[];
  error: unknown;
  attrName: string;
  newValue: string | null;
  scope: Record<string, unknown>;
  issueRequest(): void;
  dropRequest(): void;
  history: { path: string };
  sourceElement: Element;
  response: RequestContext["response"];
  /** From the SSE and WebSocket extensions. */
  connection: {
    url: string;
    attempt: number;
    lastEventId: string;
    config: Record<string, unknown>;
    reader?: ReadableStreamDefaultReader | null;
  };
  reason: string;
  message: { event: string; data: string; values: object; headers: Record<string, string> };
  waitUntil(work: Promise<unknown>): void;
}

/**
 * Listeners by event name, with underscores for colons. Returning false cancels. Those named
 * `htmx_…` run before the page's own listeners, and those named `default_htmx_…` after them.
 */
export type Hooks = Record<
  `${"htmx" | "default"}_${string}`,
  (element: Element, detail: Details) => unknown
>;

export interface AjaxOptions {
  source?: Element | string;
  target?: Element | string;
  [option: string]: unknown;
}

export interface Htmx {
  config: Record<string, unknown>;
  registerExtension(name: string, extension: object): void;
  indicatorStyleSheet?: CSSStyleSheet;
  /** Where htmx sends a redirect or a refresh. */
  _loc: object;
  initialize(): void;
  find(from: Node, selector: string): Element | undefined;
  process(root: Element | ShadowRoot, afresh?: boolean): void;
  swap(context: Partial<RequestContext>): Promise<void>;
  ajax(method: string, url: string, options?: AjaxOptions | Element | string): Promise<void>;
  trigger(on: Element, name: string, detail?: unknown, bubbles?: boolean): boolean;
}

export interface Internals {
  HCON: { parse(text: string): Record<string, string> };
  htmxProp(element: Element): { triggerSpecs: { interval?: number }[] };
  triggerFromHeader(header: string, element: Element): void;
  attributeValue(
    element: Element,
    name: string,
    fallback?: string,
    collect?: unknown,
    inherits?: boolean,
  ): string | undefined;
  cleanup(element: Element, force: boolean): void;
}
