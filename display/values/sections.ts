/** The contents of objects, read a few at a time from any position. */
import { inspect } from "node:util";
import { indexKeys, type Key } from "./keys.js";
import { classOfPrototype, clip, lineageOf } from "./reflect.js";

const MAX_KEY_LENGTH = 1000;
const NEEDS_NO_ESCAPES = /^[^'\\\p{Cc}\p{Cs}]*$/u;

export interface Entry {
  /** A property's key, as it is printed. */
  name?: string;
  /** An item's position. */
  index?: number;
  /** The key of a Map's entry. */
  key?: { value: unknown };
  value?: unknown;
  /** Stands in place of a value, as "[Getter]" does. */
  note?: string;
  /** Runs the getter. */
  get?: () => unknown;
  /** How many positions this entry covers, if it is a run of holes. */
  span?: number;
}

export interface Section {
  noun: "item" | "property";
  length: number;
  /** At most `count` entries, from the position `start`. */
  read(start: number, count: number): Entry[];
}

export function quote(text: string): string {
  if (NEEDS_NO_ESCAPES.test(text)) return `'${text}'`;
  return inspect(text, { breakLength: Infinity, maxStringLength: null, colors: false });
}

export function countOf(count: number, noun: string, adjective = "more"): string {
  const plural = noun === "property" ? "properties" : `${noun}s`;
  return `${count} ${adjective} ${count === 1 ? noun : plural}`;
}

function nameOf(key: Key, isEnumerable: boolean): string {
  const text = clip(key.toString(), MAX_KEY_LENGTH);
  if (typeof key === "symbol" || !isEnumerable) return `[${quote(text).slice(1, -1)}]`;
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text) ? text : quote(text);
}

function entryOf(
  name: string | undefined,
  index: number | undefined,
  receiver: object,
  { get, set, value }: PropertyDescriptor,
): Entry {
  if (!get) return set ? { name, index, note: "[Setter]" } : { name, index, value };
  const note = set ? "[Getter/Setter]" : "[Getter]";
  return { name, index, note, get: Function.prototype.call.bind(get, receiver) };
}

export function listed(entries: Entry[]): Section {
  return {
    noun: "property",
    length: entries.length,
    read: (start, count) => entries.slice(start, start + count),
  };
}

export function properties(owner: object, keys: Key[]): Section {
  function read(start: number, count: number): Entry[] {
    const entries = new Array<Entry>(Math.max(0, Math.min(count, keys.length - start)));
    for (let index = 0; index < entries.length; index++) {
      const key = keys[start + index] as Key;
      const property = Object.getOwnPropertyDescriptor(owner, key) ?? { enumerable: true };
      entries[index] = entryOf(
        nameOf(key, property.enumerable === true),
        undefined,
        owner,
        property,
      );
    }
    return entries;
  }
  return { noun: "property", length: keys.length, read };
}

/** The getters that an object has from its classes. */
export function inheritedGetters(value: object): Section {
  const entries: Entry[] = [];
  const seen = new Set<PropertyKey>(["__proto__"]);
  for (const link of lineageOf(value).slice(1).filter(classOfPrototype)) {
    for (const key of Object.getOwnPropertyNames(link)) {
      const property = Object.getOwnPropertyDescriptor(link, key);
      if (property?.get && !seen.has(key) && !Object.hasOwn(value, key)) {
        entries.push(entryOf(nameOf(key, false), undefined, value, property));
      }
      seen.add(key);
    }
  }
  return listed(entries);
}

export function indexed(list: object, length: number): Section {
  function read(start: number, count: number): Entry[] {
    const entries: Entry[] = [];
    let taken: Key[] | undefined;
    let next = 0;
    for (let index = start; index < length && entries.length < count; ) {
      const property = Object.getOwnPropertyDescriptor(list, index);
      if (property) {
        entries.push(entryOf(undefined, index++, list, property));
        continue;
      }
      // A run of holes can be billions long, so it is not walked.
      taken ??= indexKeys(list);
      while (Number(taken[next] ?? length) <= index) next++;
      const span = Number(taken[next] ?? length) - index;
      entries.push({ index, span, note: `<${countOf(span, "item", "empty")}>` });
      index += span;
    }
    return entries;
  }
  return { noun: "item", length, read };
}

export function iterated<T>(
  length: number,
  iterate: () => Iterable<T>,
  toEntry: (item: T) => Entry,
): Section {
  function read(start: number, count: number): Entry[] {
    const entries: Entry[] = [];
    // A getter or a printer may have added to the collection since it was counted.
    const end = Math.min(length, start + count);
    let index = 0;
    for (const item of iterate()) {
      if (index >= end) break;
      if (index++ < start) continue;
      const entry = toEntry(item);
      entry.index = index - 1;
      entries.push(entry);
    }
    return entries;
  }
  return { noun: "item", length, read };
}

/** The first entries of each section, with a note after those of a section that has more. */
export function firstEntries(sections: Section[], limit: number): Entry[] {
  let entries: Entry[] | undefined;
  for (const section of sections) {
    if (section.length === 0) continue;
    const first = section.read(0, limit);
    let left = section.length;
    for (const entry of first) left -= entry.span ?? 1;
    if (left > 0) first.push({ note: `... ${countOf(left, section.noun)}` });
    entries = entries?.concat(first) ?? first;
  }
  return entries ?? [];
}
