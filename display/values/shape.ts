/** What a value is and holds, in Node's words. Text, HTML and the explorer all draw from this. */
import { inspect, types } from "node:util";
import { type Key, namedKeys, ownKeys } from "./keys.js";
import {
  className,
  clip,
  errorHeading,
  findProperty,
  functionName,
  isError,
  isObject,
  isPlain,
  lineageOf,
  ownData,
  redacted,
  startOf,
  tidy,
} from "./reflect.js";
import { scalarOf, temporalName } from "./scalars.js";
import {
  countOf,
  type Entry,
  indexed,
  inheritedGetters,
  iterated,
  listed,
  properties,
  quote,
  type Section,
} from "./sections.js";
import { slotsOf } from "./slots.js";

export interface Shape {
  /** A primitive's `typeof`, or "null", "date", "regexp", "function", "error", "list", "object". */
  kind: string;
  /** All of a primitive's text, or what stands before an object's brackets. */
  label: string;
  /** Whether the label says it all when there are no entries, as a date's does. */
  standsAlone: boolean;
  sections: Section[];
}

export interface ShapeOptions {
  /** Adds properties that are not enumerable, and inherited getters. */
  verbose: boolean;
  maxStringLength: number;
}

/** A shape before the object's ordinary properties are added. */
interface Core {
  kind?: string;
  label: string;
  standsAlone?: boolean;
  contents?: Section;
  keys?: Key[];
}

const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);
/** The `flags` getter would run a subclass's getters for these. */
const FLAGS = {
  d: "hasIndices",
  g: "global",
  i: "ignoreCase",
  m: "multiline",
  s: "dotAll",
  u: "unicode",
  v: "unicodeSets",
  y: "sticky",
};
const ONE_LINE = {
  depth: 0,
  maxArrayLength: 10,
  maxStringLength: 40,
  compact: true,
  breakLength: Infinity,
  customInspect: false,
  colors: false,
};
const BARE: Core = { label: "" };
const WRAPPERS = [Number, String, Boolean, BigInt, Symbol];
const NEED_THEIR_TARGET: object[] = [Map, Set, Date, RegExp, Promise].map((type) => type.prototype);

export function isEmpty({ sections }: Shape): boolean {
  return sections.every(({ length }) => length === 0);
}

export function bracketsOf({ kind }: Shape): [open: string, close: string] {
  return kind === "list" ? ["[", "]"] : ["{", "}"];
}

export function primitiveText(value: unknown, maxLength: number): string {
  if (typeof value === "bigint") return clip(`${value}n`, Math.max(maxLength, 100));
  if (typeof value === "symbol") return tidy(String(value), 1000);
  if (typeof value !== "string") return Object.is(value, -0) ? "-0" : String(value);
  if (value.length <= maxLength) return quote(value);
  const start = startOf(value, maxLength);
  return `${quote(start)}... ${countOf(value.length - start.length, "character")}`;
}

function functionLabel(fn: object): string {
  const name = functionName(fn);
  if (/^class\b(?!\s*\()/.test(Function.prototype.toString.call(fn))) {
    const parent = functionName(Object.getPrototypeOf(fn));
    return `[class ${name || "(anonymous)"}${parent && ` extends ${parent}`}]`;
  }
  const prefix = `${types.isAsyncFunction(fn) ? "Async" : ""}${types.isGeneratorFunction(fn) ? "Generator" : ""}`;
  return `[${prefix}Function${name ? `: ${name}` : " (anonymous)"}]`;
}

function boxedLabel(value: object, maxLength: number): string {
  const checks = [types.isNumberObject, types.isStringObject, types.isBooleanObject];
  const found = checks.findIndex((check) => check(value));
  const wrapper = WRAPPERS[found] ?? (types.isSymbolObject(value) ? Symbol : BigInt);
  const primitive: unknown = Reflect.apply(wrapper.prototype.valueOf, value, []);
  return `[${wrapper.name}: ${primitiveText(primitive, maxLength)}]`;
}

function regExpText(pattern: RegExp): string {
  const read = (key: string): unknown => Reflect.get(RegExp.prototype, key, pattern);
  const flags = Object.entries(FLAGS).filter(([, key]) => read(key));
  return `/${read("source")}/${flags.map(([letter]) => letter).join("")}`;
}

function errorCore(error: object, { verbose, maxStringLength }: ShapeOptions): Core {
  const standIn = redacted(error);
  if (standIn) return { kind: "error", label: standIn, standsAlone: true, keys: [] };
  const inHeading = (key: Key): boolean => key === "stack" || key === "message" || key === "name";
  const links = ["cause", "errors"].filter((key) => Object.hasOwn(error, key));
  const keys = [...new Set([...ownKeys(error, verbose), ...links])].filter((k) => !inHeading(k));
  const label = tidy(errorHeading(error), Math.max(maxStringLength, 100));
  return { kind: "error", label, standsAlone: true, keys };
}

function promiseCore(promise: object, label: string): Core {
  const slots = slotsOf(promise, "PromiseState", "PromiseResult");
  const value = slots.PromiseResult;
  const entry: Entry =
    slots.PromiseState === "fulfilled" || slots.PromiseState === "rejected"
      ? { value, note: slots.PromiseState === "rejected" ? "<rejected>" : undefined }
      : { note: `<${slots.PromiseState ?? "unknown"}>` };
  // Async hooks keep their records on promises, under symbols.
  return { label, contents: listed([entry]), keys: Object.keys(promise) };
}

function iteratorCore(iterator: object): Core {
  // The inspector is slow to copy many entries, so a long iterator keeps Node's own text.
  const text = inspect(iterator, ONE_LINE);
  if (/ \d{5,} more items \}$/.test(text)) return { label: tidy(text, 2000), standsAlone: true };
  const slots = slotsOf(iterator, "Entries", "IteratorKind");
  const left = Array.from((slots.Entries ?? []) as ArrayLike<{ key?: unknown; value: unknown }>);
  const arePairs = slots.IteratorKind === "entries";
  const toEntry = (item: (typeof left)[number]): Entry => ({
    value: arePairs ? ["key" in item ? item.key : item.value, item.value] : item.value,
  });
  const label = `[${types.isMapIterator(iterator) ? "Map" : "Set"} ${arePairs ? "Entries" : "Iterator"}]`;
  return { label, contents: iterated(left.length, () => left, toEntry) };
}

function bytesCore(buffer: ArrayBufferLike, label: string): Core {
  const { byteLength } = buffer;
  // A detached buffer has no length, and allows no view.
  const bytes = byteLength > 0 ? [...new Uint8Array(buffer, 0, Math.min(byteLength, 50))] : [];
  const hex = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const rest =
    byteLength > bytes.length ? ` ... ${countOf(byteLength - bytes.length, "byte")}` : "";
  const contents = listed([
    { name: "[Uint8Contents]", note: `<${hex}${rest}>` },
    { name: "byteLength", value: byteLength },
  ]);
  return { label, contents };
}

function listCore(list: object, length: number, label: string, verbose: boolean): Core {
  const keys = namedKeys(list, length, verbose);
  return { kind: "list", label, contents: indexed(list, length), keys };
}

function collectionCore(value: object, name: string, verbose: boolean): Core | undefined {
  if (Array.isArray(value) || types.isArgumentsObject(value)) {
    const length = Number(ownData(value, "length"));
    const label = name === "Array" ? "" : `${name}(${length})`;
    return listCore(value, length, Array.isArray(value) ? label : "[Arguments]", verbose);
  }
  if (types.isTypedArray(value)) {
    const length: number = Reflect.get(TYPED_ARRAY, "length", value);
    return listCore(value, length, `${name}(${length})`, verbose);
  }
  if (types.isMap(value)) {
    const size: number = Reflect.get(Map.prototype, "size", value);
    const toEntry = ([key, item]: unknown[]): Entry => ({ key: { value: key }, value: item });
    const contents = iterated(size, () => Map.prototype.entries.call(value), toEntry);
    return { label: `${name}(${size})`, contents };
  }
  if (types.isSet(value)) {
    const size: number = Reflect.get(Set.prototype, "size", value);
    const toEntry = (item: unknown): Entry => ({ value: item });
    const contents = iterated(size, () => Set.prototype.values.call(value), toEntry);
    return { label: `${name}(${size})`, contents };
  }
  return types.isMapIterator(value) || types.isSetIterator(value) ? iteratorCore(value) : undefined;
}

function atomCore(value: object, name: string, options: ShapeOptions): Core | undefined {
  const atom = (kind: string, label: string): Core => ({ kind, label, standsAlone: true });
  if (typeof value === "function") {
    return { ...atom("function", tidy(functionLabel(value), 1000)), keys: ownKeys(value, false) };
  }
  if (types.isDate(value)) {
    const time = Date.prototype.getTime.call(value);
    const text = Number.isNaN(time) ? "Invalid Date" : new Date(time).toISOString();
    return atom("date", name === "Date" ? text : `${name} ${text}`);
  }
  if (types.isRegExp(value))
    return atom("regexp", tidy(regExpText(value), Math.max(options.maxStringLength, 100)));
  if (types.isBoxedPrimitive(value)) {
    const keys = types.isStringObject(value) ? [] : undefined;
    return { ...atom("object", boxedLabel(value, options.maxStringLength)), keys };
  }
  const scalar = scalarOf(value, name);
  if (scalar) {
    const label = tidy(`${temporalName(value) ?? name} ${scalar}`, 1000);
    return { ...atom(scalar.kind === "number" ? "number" : "date", label), keys: [] };
  }
  return isError(value) ? errorCore(value, options) : undefined;
}

function taggedName(value: object, name: string): string {
  const tag: unknown = findProperty(value, Symbol.toStringTag)?.value;
  if (typeof tag === "string" && tag !== "" && tag !== name) return `${name} [${tidy(tag, 1000)}]`;
  return name === "Object" ? "" : name;
}

function objectCore(value: object, name: string): Core {
  if (types.isModuleNamespaceObject(value)) return { label: "[Module: null prototype]" };
  const label = taggedName(value, name);
  if (types.isPromise(value)) return promiseCore(value, label);
  if (types.isAnyArrayBuffer(value)) return bytesCore(value, label);
  if (types.isWeakMap(value) || types.isWeakSet(value)) {
    return { label, contents: listed([{ note: "<items unknown>" }]) };
  }
  if (types.isDataView(value)) {
    const entryOf = (name: string): Entry => ({
      name,
      value: Reflect.get(DataView.prototype, name, value),
    });
    return { label, contents: listed(["byteLength", "byteOffset", "buffer"].map(entryOf)) };
  }
  if (!types.isProxy(value) && Object.getPrototypeOf(value) === WeakRef.prototype) {
    return { label, contents: listed([{ value: WeakRef.prototype.deref.call(value) }]) };
  }
  return { label };
}

function coreOf(value: object, options: ShapeOptions): Core {
  const name = className(value) ?? "[Object: null prototype]";
  const isOrdinary = Object.getPrototypeOf(value) === Object.prototype;
  if (isOrdinary && !types.isArgumentsObject(value)) return { label: taggedName(value, name) };
  return (
    collectionCore(value, name, options.verbose) ??
    atomCore(value, name, options) ??
    objectCore(value, name)
  );
}

/** A proxy is read through its traps, but those cannot reach the contents of a Map or a Date. */
function unwrapped(value: object): object {
  if (!types.isProxy(value)) return value;
  if (!lineageOf(value).some((link) => NEED_THEIR_TARGET.includes(link))) return value;
  const target = slotsOf(value, "Target").Target;
  return isObject(target) ? unwrapped(target) : value;
}

export function shapeOf(given: unknown, options: ShapeOptions): Shape {
  if (!isObject(given)) {
    const label = primitiveText(given, options.maxStringLength);
    return { kind: given === null ? "null" : typeof given, label, standsAlone: true, sections: [] };
  }
  // Asking V8 about every other type would be most of a plain object's cost. One with a length
  // may be a function's arguments.
  const isBare = isPlain(given) && !(Symbol.toStringTag in given || "length" in given);
  const value = isBare ? given : unwrapped(given);
  const core = isBare ? BARE : coreOf(value, options);
  const { kind = "object", label, standsAlone = false, contents } = core;
  const own = properties(value, core.keys ?? ownKeys(value, options.verbose));
  const sections = contents ? [contents, own] : [own];
  if (!contents && options.verbose && !standsAlone) sections.push(inheritedGetters(value));
  return { kind, label, standsAlone, sections };
}
