/** `onClick={fn}` and its siblings, as a route of the component and htmx's attributes. */

import type { Context } from "hono";
import { contentHtml } from "../../display/content/content.js";
import type { Handler } from "../../display/content/events.js";
import { isHandler, type Props, UNKEYED_ROW } from "../../display/content/live.js";
import { RESERVED_PREFIX } from "../../server/app.js";
import { failure } from "../../server/failure.js";
import { isResponse } from "../../server/fetch-types.js";
import { HANDLER_SEGMENT, RELAYED_PREFIX } from "../protocol/events.js";
import { readEvent } from "./handler-event.js";
import { HandlerTable, type Listeners, newStandIn } from "./handler-table.js";

const OWN_REQUEST = /^(data-)?hx-(get|post|put|patch|delete|query|action)$/;
/** These come by the hundred. htmx still sends the last of them. */
const CONTINUOUS = /^(scroll|wheel|drag|dragover|(mouse|pointer|touch)move)$/;
/** Browsers send these for an element that is disabled, or that has just become so. */
const PASSIVE = /^(blur|focusout|(mouse|pointer)(enter|leave|over|out|move))$/;
const LOADS = /^(img|image|iframe|embed|object|link|script|track)$/;
const CAN_BE_DISABLED = /^(button|fieldset|input|select|textarea)$/;

const madeByRender = new WeakMap<object, Map<number, Listeners>>();
const tables = new WeakMap<object, HandlerTable>();

function typeOf(prop: string): string {
  if (prop === "action") return "submit";
  const type = prop
    .slice(2)
    .replace(/(?<!Pointer)Capture$/, "")
    .toLowerCase();
  if (/^[\w:.-]+$/.test(type)) return type === "doubleclick" ? "dblclick" : type;
  throw new TypeError(`[cellwire] The handler "${prop}" names no event.`);
}

/** As in React, a form's action is given the form's data. */
function handlerOf(tag: string, prop: string, given: unknown): Handler {
  if (prop !== "action") return given as Handler;
  if (tag === "form") return ({ formData }) => (given as (data: FormData) => unknown)(formData);
  throw new TypeError(
    `[cellwire] Only a <form> takes a function as its action. Give <${tag}> an onClick.`,
  );
}

function eventNameOf(tag: string, type: string): string {
  return /^(load|error)$/.test(type) && LOADS.test(tag) ? RELAYED_PREFIX + type : type;
}

function triggerOf(tag: string, type: string, props: string[]): string {
  const captures = props.some((prop) => typeOf(prop) === type && /(?<!Pointer)Capture$/.test(prop));
  return `${eventNameOf(tag, type)}${captures ? " capture" : ""}${CONTINUOUS.test(type) ? " throttle:50ms" : ""}`;
}

function refusalOf(tag: string, props: Props): string | undefined {
  if (props.disabled && CAN_BE_DISABLED.test(tag)) return "This element is disabled.";
  // A hidden input is worked through its label, and a trigger may be a timer or another element.
  const isOutOfReach = props.hidden && tag !== "input" && !props["hx-trigger"];
  return isOutOfReach ? "This element is hidden." : undefined;
}

/** A browser lets nothing be dropped, or opens the file, unless these events are cancelled at once. */
function acceptDrops(props: Props): void {
  for (const name of ["hx-on:dragenter", "hx-on:dragover", "hx-on:drop"])
    props[name] = `event.preventDefault();${props[name] ?? ""}`;
}

/** An element's props, with attributes in the place of its handlers. */
export function bindHandlers(render: object, tag: string, given: Props, keys: string): Props {
  const names: string[] = [];
  const props: Props = {};
  let hasOwnRequest = false;
  for (const name of Object.keys(given)) {
    if (isHandler(name, given[name])) names.push(name);
    else props[name] = given[name];
    hasOwnRequest ||= OWN_REQUEST.test(name) && !!given[name];
  }
  const handlers = names.map((name): [string, Handler] => [
    typeOf(name),
    handlerOf(tag, name, given[name]),
  ]);
  const swaps = !hasOwnRequest && !!(props["hx-target"] || props["hx-swap"]);
  const [number, url] = newStandIn();
  if (!madeByRender.has(render)) madeByRender.set(render, new Map());
  madeByRender.get(render)?.set(number, {
    handlers,
    name: String(props.name ?? ""),
    swaps,
    refusal: refusalOf(tag, props),
    identity: `${keys}\0${tag}\0${names.map((name) => [typeOf(name), given[name]]).join("\0")}`,
    isInUnkeyedRow: keys.includes(UNKEYED_ROW),
  });
  const types = [...new Set(handlers.map(([type]) => type))];
  if (types.includes("drop")) acceptDrops(props);
  if (hasOwnRequest) {
    // An element has one set of attributes for a request, and those are taken.
    const call = `htmx.ajax("POST","${url}",{source:this,event,swap:"none",confirm:""})`;
    for (const name of types.map((type) => `hx-on:${eventNameOf(tag, type)}`))
      props[name] = `${call};${props[name] ?? ""}`;
    return props;
  }
  return {
    "hx-trigger": types.map((type) => triggerOf(tag, type, names)).join(", "),
    "hx-swap": swaps ? undefined : "none",
    "hx-encoding": props.type === "file" ? "multipart/form-data" : undefined,
    // The browser checks a form before it is submitted, and other events come from invalid ones too.
    "hx-validate": tag === "form" ? "false" : undefined,
    ...props,
    "hx-post": url,
  };
}

/** Makes a finished render's handlers those of its view, and returns its HTML with their URLs. */
export function sealHandlers(view: { id: string }, render: object, html: string): string {
  const made = madeByRender.get(render);
  madeByRender.delete(render);
  if (made && !tables.has(view)) tables.set(view, new HandlerTable());
  const prefix = `${RESERVED_PREFIX}/${view.id}/${HANDLER_SEGMENT}/`;
  return tables.get(view)?.accept(html, made, prefix) ?? html;
}

export async function answerEvent(
  view: { refresh(): void },
  id: string,
  c: Context,
): Promise<Response> {
  // What disables the element may not have been rendered yet.
  view.refresh();
  const listeners = tables.get(view)?.find(id);
  if (!listeners) return failure(410, "This element's handler no longer exists");
  const { handlers, name, swaps, refusal } = listeners;
  const event = await readEvent(c, { type: handlers[0]?.[0] ?? "", name });
  const matching = handlers.filter(([type]) => type === event.type);
  // With an hx-trigger of the user's, the event may be another than the handler names.
  const called = matching.length > 0 ? matching : handlers.slice(0, 1);
  if (refusal && !called.every(([type]) => PASSIVE.test(type))) return failure(422, refusal);
  let result: unknown;
  for (const [, handler] of called) result = await handler(event);
  if (!swaps || result === undefined) return c.body(null, 204);
  return isResponse(result) ? result : c.html(await contentHtml(result));
}
