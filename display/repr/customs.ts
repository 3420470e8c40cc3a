/** Finds what handlers and classes have to say about a value. */
import { html } from "hono/html";
import {
  classOfPrototype,
  findProperty,
  functionName,
  isObject,
  lineageOf,
} from "../values/reflect.js";
import type { Content, Renderer, ReprHandler } from "./options.js";

export const LONG: unique symbol = Symbol.for("cellwire.repr");
export const SHORT: unique symbol = Symbol.for("cellwire.repr.short");
export const RESOURCES: unique symbol = Symbol.for("cellwire.repr.resources");

function matches({ type, when }: ReprHandler, value: unknown): boolean {
  const isOfType = (link: object): boolean => {
    const owner = link !== value && classOfPrototype(link);
    return owner === type || (owner ? functionName(owner) === type : false);
  };
  return (type === undefined || lineageOf(value).some(isOfType)) && (!when || when(value));
}

/** Resources may be a method, a getter or a field, of the instance or of its class. */
function resourcesOf(value: object): Content {
  const type = lineageOf(value).map(classOfPrototype).find(Boolean);
  const owner = findProperty(value, RESOURCES) ? value : type;
  if (!owner || !findProperty(owner, RESOURCES)) return undefined;
  const resources: unknown = Reflect.get(owner, RESOURCES);
  return typeof resources === "function" ? resources.call(owner, { html }) : resources;
}

function ownHandler(value: unknown): ReprHandler | undefined {
  // A prototype has its instances' methods, but none of their state.
  if (!isObject(value) || classOfPrototype(value)) return undefined;
  const formOf = (key: symbol): ReprHandler["long"] => {
    const method: unknown = findProperty(value, key)?.value;
    if (typeof method !== "function") return undefined;
    return (_: unknown, render: Renderer) => method.call(value, render);
  };
  const [long, short] = [formOf(LONG), formOf(SHORT)];
  return long || short ? { long, short, resources: resourcesOf(value) } : undefined;
}

export function handlersFor(value: unknown, given: readonly ReprHandler[] = []): ReprHandler[] {
  const own = ownHandler(value);
  const found = given.filter((handler) => matches(handler, value));
  return own ? [...found, own] : found;
}
