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
  requestTimeout?: number;
  fetch?: unknown;
  request: KernelRequestInit & {
    action: string;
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
  target?: EventTarget | null;
  fragment: DocumentFragment;
  swapSpec: { style: string; strip?: boolean };
}

interface Details {
  ctx: RequestContext;
  tasks: SwapTask[];
  error: unknown;
  attrName: string;
  newValue: string | null;
  newNode: Element;
  scope: Record<string, unknown>;
  /** From the SSE and WebSocket extensions. */
  connection: { lastEventId: string };
  reason: string;
  message: { event: string; data: string; values: object; headers: object };
  waitUntil(work: Promise<unknown>): void;
}

/** Listeners by event name, with underscores for colons. Returning false cancels. */
export type Hooks = Record<`htmx_${string}`, (element: Element, detail: Details) => unknown>;

export interface Htmx {
  config: Record<string, unknown>;
  registerExtension(name: string, extension: object): void;
  process(root: Element, afresh?: boolean): void;
  swap(context: Partial<RequestContext>): Promise<void>;
  ajax(method: string, url: string, options: object): Promise<void>;
  trigger(on: Element, name: string, detail?: unknown, bubbles?: boolean): boolean;
}

export interface Internals {
  HCON: { parse(text: string): Record<string, string> };
  htmxProp(element: Element): { triggerSpecs: { interval?: number }[] };
  triggerFromHeader(header: string, element: Element): void;
  attributeValue(element: Element, name: string): string | undefined;
  cleanup(element: Element, force: boolean): void;
  morph(
    element: Element,
    fragment: DocumentFragment,
    inner: boolean,
    from?: Node,
    until?: Node | null,
  ): void;
  isSoftMatch(old: Node, fresh: Element): boolean;
}
