/** Looks at values without running their getters. */
import { inspect, types } from "node:util";
import { findSession } from "../../cells/host.js";

/** A proxy can make up a chain of prototypes that never ends. */
const MAX_LINEAGE = 200;
const COMMON_NAMES = new Map<unknown, string>(
  [Object, Array, Date, Map, Set].map(({ prototype, name }) => [prototype, name]),
);
const PLAIN = { depth: 0, customInspect: false, colors: false };

// biome-ignore lint/suspicious/noExplicitAny: any constructor, whatever it takes.
export type Class<T = unknown> = abstract new (...args: any[]) => T;

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** Most objects are. The `in` operator runs no code on them, and is faster than a descriptor. */
export function isPlain(value: object): boolean {
  return !types.isProxy(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** An object, then its prototypes. For a primitive, only the prototype of its wrapper. */
export function lineageOf(value: unknown): object[] {
  if (value === null || value === undefined) return [];
  if (!isObject(value)) return [Object.getPrototypeOf(value)];
  let link: object | null = Object.getPrototypeOf(value);
  if (link === Object.prototype) return [value, link];
  const lineage = [value];
  for (; link && lineage.length < MAX_LINEAGE; link = Object.getPrototypeOf(link)) {
    lineage.push(link);
  }
  return lineage;
}

/** A member as the language reads it, or nothing if a getter or a proxy throws. */
export function memberOf(owner: unknown, key: PropertyKey): unknown {
  try {
    return Reflect.get(owner as object, key);
  } catch {
    return undefined;
  }
}

/** Mocks and RPC clients have every member, and a prototype has methods but nothing to show. */
export function onlySeemsToHaveMethods(value: object): boolean {
  return !!classOfPrototype(value) || memberOf(value, "cellwireHasNoSuchMember") !== undefined;
}

export function hasMethods(value: object, names: string[]): boolean {
  const isMethod = (name: string): boolean => typeof memberOf(value, name) === "function";
  return names.every(isMethod) && !onlySeemsToHaveMethods(value);
}

/** A proxy may refuse to describe what it still gives, as a Polars frame does all but its columns. */
function ownProperty(owner: object, key: PropertyKey): PropertyDescriptor | undefined {
  try {
    return Object.getOwnPropertyDescriptor(owner, key);
  } catch {
    const value = memberOf(owner, key);
    return value === undefined ? undefined : { value };
  }
}

export function ownData(owner: object, key: PropertyKey): unknown {
  return ownProperty(owner, key)?.value;
}

export function findProperty(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (const link of lineageOf(value)) {
    const property = ownProperty(link, key);
    if (property) return property;
  }
  return undefined;
}

export function functionName(fn: unknown): string {
  const name = typeof fn === "function" ? ownData(fn, "name") : undefined;
  return typeof name === "string" ? name : "";
}

/** The class whose prototype this is, if it is one's. */
export function classOfPrototype(link: object): object | undefined {
  const owner = ownData(link, "constructor");
  return typeof owner === "function" && ownData(owner, "prototype") === link ? owner : undefined;
}

/** The nearest class's name as it is printed, or nothing for an object without a prototype. */
export function className(value: object): string | undefined {
  const common = COMMON_NAMES.get(Object.getPrototypeOf(value));
  if (common) return common;
  for (const link of lineageOf(value).slice(1)) {
    const name = functionName(ownData(link, "constructor"));
    if (name) return tidy(name, 1000);
  }
  return undefined;
}

export function isError(value: object): boolean {
  return types.isNativeError(value) || lineageOf(value).includes(Error.prototype, 1);
}

/** Reads a part of an error. The platform's own getters have no effects, so those may run. */
function errorPart(error: object, key: "name" | "message" | "stack"): string | undefined {
  const { get, value } = findProperty(error, key) ?? {};
  const isPlatforms =
    get &&
    (get === Object.getOwnPropertyDescriptor(DOMException.prototype, key)?.get ||
      get === Object.getOwnPropertyDescriptor(new Error(), key)?.get);
  const part: unknown = isPlatforms ? get.call(error) : value;
  return typeof part === "string" ? part : undefined;
}

/** What stands for an error that this visitor may not see. */
export function redacted(error: unknown): string | undefined {
  return findSession()?.redact?.(error);
}

export function errorHeading(error: object): string {
  const given = errorPart(error, "name");
  const name = given && given !== "Error" ? given : (className(error) ?? "Error");
  const message = errorPart(error, "message");
  return message ? `${name}: ${message}` : name;
}

export function errorFrames(error: object): string[] {
  if (redacted(error)) return [];
  // V8 writes the stack on first use, and reads the name and the message to do so.
  if (errorPart(error, "name") === undefined || errorPart(error, "message") === undefined)
    return [];
  const stack = errorPart(error, "stack") ?? "";
  const message = errorPart(error, "message") ?? "";
  const start = stack.indexOf(message);
  return stack
    .slice(start < 0 ? 0 : start + message.length)
    .split("\n")
    .filter((line) => /^\s+at /.test(line))
    .map((line) => tidy(line.trim(), 1000));
}

/** Stands where a printer, getter or proxy threw. */
export function failureMarker(error: unknown): string {
  try {
    const text = isObject(error) && isError(error) ? errorHeading(error) : inspect(error, PLAIN);
    return `[Threw ${tidy(redacted(error) ?? text, 200).replace(/\s+/g, " ")}]`;
  } catch {
    return "[Threw an error that cannot be read]";
  }
}

/** The first `length` code units, less one if that would split a character. */
export function startOf(text: string, length: number): string {
  const splitsPair = (text.codePointAt(length - 1) ?? 0) > 0xffff;
  return text.slice(0, splitsPair ? length - 1 : length);
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${startOf(text, length)}…` : text;
}

/** The start of a name or a message, with control characters spelt out: front ends obey them. */
export function tidy(text: string, length: number): string {
  const start = clip(text, length);
  if (!/\p{Cc}/u.test(start)) return start;
  return start.replace(/[^\P{Cc}\n\t]/gu, (control) => inspect(control, PLAIN).slice(1, -1));
}
