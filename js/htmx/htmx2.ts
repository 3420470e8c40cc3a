/** Requests, headers and events from htmx 2, in htmx 4's terms. */

import type { KernelFetch } from "../link/fetch.js";
import { parseHtml } from "../outputs/content.js";
import { within } from "../outputs/scope.js";
import type { Parts } from "../parts.js";
import { translate } from "./htmx2-markup.js";
import type { Hooks, Htmx, RequestContext } from "./types.js";

type Dependencies = Pick<Parts, "htmx" | "internals" | "scope" | "frontEnd" | "fetch">;

export const HTMX2_CONFIG = {
  implicitInheritance: true,
  allowEmptySwapAfterOOB: true,
  defaultTimeout: 0,
  defaultSettleDelay: 20,
};
const STOP_POLLING = 286;

/** htmx 2 merges these from every ancestor, and sends the enclosing form with a DELETE. */
function gather(
  { scope, internals }: Dependencies,
  element: Element,
  { request }: RequestContext,
  body: FormData,
): void {
  const given = new Set(body.keys());
  const form = request.method === "DELETE" && element.closest("form");
  for (const [name, value] of form ? new FormData(form) : []) {
    if (!given.has(name)) body.append(name, value);
  }
  for (let outer = element; scope.rootOf(outer); outer = outer.parentElement as Element) {
    const stated = (name: string): [string, string][] => {
      const value = internals.attributeValue(element, name) && outer.getAttribute(name);
      return Object.entries(value?.startsWith("{") ? internals.HCON.parse(value) : {});
    };
    for (const [name, value] of stated("hx-vals")) if (!body.has(name)) body.set(name, value);
    for (const [name, value] of stated("hx-headers")) request.headers[name] ??= value;
  }
  const [first, ...rest] = internals.attributeValue(element, "hx-params")?.split(/[\s,]+/) ?? ["*"];
  for (const name of [...body.keys()]) {
    if (first !== "*" && [first, ...rest].includes(name) === (first === "not")) body.delete(name);
  }
}

/** A header holds only Latin-1, so htmx 2 encoded a value with anything else. */
function headerValue(value: string): string {
  return /[^ -ÿ]/.test(value) ? encodeURIComponent(value) : value;
}

/** Holds a request back for a prompt that does not block the page. */
function awaitAnswer(
  fetch: KernelFetch,
  ctx: RequestContext,
  answer: Promise<string | null>,
): void {
  ctx.fetch = async (url: string) => {
    const text = await answer;
    if (text === null) throw new DOMException("The prompt was cancelled", "AbortError");
    ctx.request.headers["HX-Prompt"] = headerValue(text);
    return fetch(url, ctx.request);
  };
}

function detailOf(element: Element, ctx: RequestContext | undefined): Record<string, unknown> {
  const { request, response, target, text } = ctx ?? {};
  const status = response?.status ?? 0;
  const body = request?.body as FormData | undefined;
  const parameters = new Proxy(
    {},
    {
      get: (_, name) => body?.get(String(name)),
      set: (_, name, value) => !body?.set(String(name), value),
    },
  );
  const config = {
    elt: element,
    target,
    parameters,
    headers: request?.headers,
    path: request?.action,
    verb: request?.method?.toLowerCase(),
  };
  const successful = status > 0 && status < 400;
  return {
    ...config,
    requestConfig: config,
    xhr: {
      status,
      response: text,
      responseText: text,
      getResponseHeader: (name: string) => response?.headers.get(name),
    },
    successful,
    failed: !successful,
    shouldSwap: successful,
    serverResponse: text,
  };
}

/** Sends events under their old names, and returns their detail unless one was cancelled. */
function emitOld(
  htmx: Htmx,
  element: Element,
  ctx: RequestContext | undefined,
  ...names: string[]
): Record<string, unknown> | false {
  const detail = detailOf(element, ctx);
  // Attribute names are lower case, so htmx 2 also sent each event with dashes.
  const spellings = names.flatMap((name) => [name, name.replace(/[A-Z]/g, "-$&").toLowerCase()]);
  const send = (name: string): boolean => htmx.trigger(element, `htmx:${name}`, detail);
  return [...new Set(spellings)].every(send) && detail;
}

function oldHabits(parts: Dependencies): Hooks {
  const { htmx, internals, frontEnd } = parts;
  const emit = (
    element: Element,
    ctx: RequestContext | undefined,
    ...names: string[]
  ): ReturnType<typeof emitOld> => emitOld(htmx, element, ctx, ...names);
  return {
    htmx_before_process(parent) {
      for (const element of within(parent, "*")) {
        for (const prefix of ["hx-", "data-hx-"]) translate(element, prefix);
      }
    },

    htmx_config_request(element, { ctx }) {
      const { request, target } = ctx;
      const question = internals.attributeValue(element, "hx-prompt");
      const answer = question && frontEnd.dialogs.prompt(question);
      if (answer === null) return false;
      if (answer instanceof Promise) awaitAnswer(parts.fetch, ctx, answer);
      const oldHeaders = {
        "HX-Trigger": element.id,
        "HX-Trigger-Name": element.getAttribute("name"),
        "HX-Target": (target as Element | undefined)?.id,
        "HX-Prompt": answer instanceof Promise ? undefined : answer,
      };
      for (const [name, value] of Object.entries(oldHeaders)) {
        if (value) request.headers[name] = headerValue(value);
        else delete request.headers[name];
      }
      gather(parts, element, ctx, request.body as FormData);
      const detail = emit(element, ctx, "configRequest");
      if (detail) request.action = detail.path as string;
      return detail;
    },

    htmx_confirm(_element, detail) {
      Object.assign(detail, { question: detail.ctx.confirm });
    },

    htmx_after_request(element, { ctx }) {
      if (ctx.response?.status === STOP_POLLING) {
        for (const { interval } of internals.htmxProp(element).triggerSpecs)
          clearInterval(interval);
      }
      const detail = emit(element, ctx, "beforeSwap");
      if (detail !== false && detail.shouldSwap) {
        ctx.text = detail.serverResponse as string;
        ctx.target = detail.target as Element;
      } else ctx.swap = ctx.status = "none";
    },

    htmx_finally_request(element, { ctx }) {
      for (const header of [ctx.hx?.triggerafterswap, ctx.hx?.triggeraftersettle]) {
        if (header) internals.triggerFromHeader(header, ctx.sourceElement);
      }
      emit(element, ctx, "afterRequest", "afterOnLoad");
    },

    htmx_after_settle(target) {
      emit(target, { target } as RequestContext, "afterSwap", "afterSettle");
    },

    htmx_before_request: (element, { ctx }) => emit(element, ctx, "beforeRequest", "beforeSend"),
    htmx_before_response: (element, { ctx }) => emit(element, ctx, "beforeOnLoad"),
    htmx_response_error: (element, { ctx }) => emit(element, ctx, "responseError"),
    htmx_after_process: (element) => emit(element, undefined, "load"),
    htmx_error: (element, { ctx }) =>
      emit(element, ctx, ctx?.request?.signal?.reason === "timeout" ? "timeout" : "sendError"),

    htmx_sse_before_message(source, { message, waitUntil }) {
      if (!source.hasAttribute("sse-connect")) return;
      // As a named event, it is not also swapped into the connecting element.
      message.event ||= "message";
      for (const element of within(source, "[sse-swap],[hx-trigger*='sse:']")) {
        htmx.trigger(element, `sse:${message.event}`, message, false);
        if (
          !element
            .getAttribute("sse-swap")
            ?.split(/\s*,\s*/)
            .includes(message.event)
        )
          continue;
        const target = internals.attributeValue(element, "hx-target");
        const swap = internals.attributeValue(element, "hx-swap");
        waitUntil(
          htmx.swap({
            sourceElement: element,
            target: target ?? element,
            swap,
            text: message.data,
          }),
        );
      }
    },

    htmx_ws_before_message_incoming(source, { message }) {
      if (!source.hasAttribute("ws-connect") || typeof message.data !== "string") return;
      const parts = [...parseHtml(message.data).children];
      for (const part of parts)
        part.setAttribute("hx-swap-oob", part.getAttribute("hx-swap-oob") ?? "");
      message.data = parts.map((part) => part.outerHTML).join("");
    },

    htmx_ws_before_message_outgoing(element, { message }) {
      if (element.hasAttribute("ws-send")) {
        message.data = JSON.stringify({ ...message.values, HEADERS: message.headers });
      }
    },
  };
}

export function htmx2Hooks(parts: Dependencies, isOn: () => boolean): Hooks {
  return Object.fromEntries(
    Object.entries(oldHabits(parts)).map(([name, listener]) => [
      name,
      (...heard: Parameters<typeof listener>) => !isOn() || listener(...heard),
    ]),
  );
}
