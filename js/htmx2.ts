/** Markup and event names from htmx 2, in htmx 4's terms. Inheritance is a matter of settings. */
import { type Hooks, htmx, internals, type RequestContext } from "./htmx.js";
import { roots, within } from "./scope.js";

const EVENTS: Record<string, string[]> = {
  config_request: ["configRequest"],
  before_request: ["beforeRequest", "beforeSend"],
  before_response: ["beforeOnLoad"],
  after_request: ["afterOnLoad"],
  finally_request: ["afterRequest"],
  response_error: ["responseError"],
  before_swap: ["beforeSwap"],
  after_swap: ["afterSwap", "afterSettle"],
  after_process: ["load"],
  error: ["sendError"],
};

const OLD_MARKUP =
  "[hx-disable=''],[hx-disable=true],[hx-disabled-elt],[hx-vars],[hx-request],[sse-swap],[hx-trigger*='sse:'],[hx-trigger*='queue:']";

let isOn = false;
const hearsEvents = new WeakSet<Element>();

export function setHtmx2(on: boolean): void {
  const turnsOn = on && !isOn;
  isOn = on;
  if (turnsOn) for (const root of roots) htmx.process(root);
}

function rename(
  element: Element,
  from: string,
  to: string,
  convert = (value: string): string => value,
): void {
  const value = element.getAttribute(from);
  if (value === null) return;
  element.removeAttribute(from);
  element.setAttribute(to, convert(value));
}

function translate(element: Element): void {
  if (/^(true)?$/.test(element.getAttribute("hx-disable") ?? "-"))
    rename(element, "hx-disable", "hx-ignore");
  rename(element, "hx-disabled-elt", "hx-disable");
  rename(element, "hx-vars", "hx-vals", (value) => `js:${value}`);
  rename(element, "hx-request", "hx-config");
  rename(element, "hx-trigger", "hx-trigger", (value) =>
    value
      .replace(/sse:([\w-]+)/g, '$1 from:"closest [sse-connect]"')
      .replace(/\squeue:(\w+)/, (_, queue) => {
        element.setAttribute("hx-sync", queue === "none" ? "this:drop" : `this:queue ${queue}`);
        return "";
      }),
  );
  if (element.hasAttribute("sse-swap") && !hearsEvents.has(element)) swapOnEvents(element);
}

function swapOnEvents(element: Element): void {
  hearsEvents.add(element);
  const names = (element.getAttribute("sse-swap") as string).split(/\s*,\s*/);
  element.closest("[sse-connect]")?.addEventListener("htmx:sse:before:message", (event) => {
    const { message } = (event as CustomEvent).detail;
    if (!element.isConnected || !names.includes(message.event || "message")) return;
    // As a named event, it is not also swapped into the connecting element.
    message.event ||= "message";
    const target = internals.attributeValue(element, "hx-target") ?? element;
    void htmx.swap({
      sourceElement: element,
      target,
      swap: internals.attributeValue(element, "hx-swap"),
      text: message.data,
    });
  });
}

function oldDetail(element: Element, ctx: RequestContext | undefined): object {
  const status = ctx?.response?.status ?? 0;
  const body = ctx?.request?.body as FormData | undefined;
  const parameters = new Proxy(
    {},
    {
      get: (_, name) => body?.get(String(name)),
      set: (_, name, value) => body?.set(String(name), value) === undefined,
    },
  );
  const xhr = {
    status,
    response: ctx?.text,
    responseText: ctx?.text,
    getResponseHeader: (name: string) => ctx?.response?.headers.get(name),
  };
  const successful = status > 0 && status < 400;
  return {
    elt: element,
    target: ctx?.target,
    headers: ctx?.request?.headers,
    parameters,
    xhr,
    successful,
    failed: !successful,
  };
}

export const htmx2Hooks: Hooks = {
  htmx_before_process(parent) {
    if (isOn) for (const element of within(parent, OLD_MARKUP)) translate(element);
  },
};

for (const [name, oldNames] of Object.entries(EVENTS)) {
  htmx2Hooks[`htmx_${name}`] = (element, { ctx }) => {
    if (!isOn) return true;
    const detail = oldDetail(element, ctx);
    // Attribute names are lower case, so htmx 2 also sent each event with dashes.
    const spellings = new Set(
      oldNames.flatMap((old) => [old, old.replace(/[A-Z]/g, "-$&").toLowerCase()]),
    );
    return [...spellings].every((spelling) => htmx.trigger(element, `htmx:${spelling}`, detail));
  };
}
