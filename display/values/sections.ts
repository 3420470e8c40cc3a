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
  from(start: number): Iterable<Entry>;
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
  const text = clip(String(key), MAX_KEY_LENGTH);
  if (typeof key === "symbol" || !isEnumerable) return `[${quote(text).slice(1, -1)}]`;
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text) ? text : quote(text);
}

function contentOf(receiver: object, { get, set, value }: PropertyDescriptor): Entry {
  if (get) return { note: set ? "[Getter/Setter]" : "[Getter]", get: () => get.call(receiver) };
  return set ? { note: "[Setter]" } : { value };
}

export function listed(entries: Entry[]): Section {
  return { noun: "property", length: entries.length, from: (start) => entries.slice(start) };
}

export function properties(owner: object, keys: Key[]): Section {
  function* from(start: number): Iterable<Entry> {
    for (let position = start; position < keys.length; position++) {
      const key = keys[position] as Key;
      const property = Object.getOwnPropertyDescriptor(owner, key) ?? { enumerable: true };
      yield { name: nameOf(key, property.enumerable === true), ...contentOf(owner, property) };
    }
  }
  return { noun: "property", length: keys.length, from };
}

/** The getters that an object has from its classes. */
export function inheritedGetters(value: object): Section {
  const entries: Entry[] = [];
  const seen = new Set<PropertyKey>(["__proto__"]);
  for (const link of lineageOf(value).slice(1).filter(classOfPrototype)) {
    for (const key of Object.getOwnPropertyNames(link)) {
      const property = Object.getOwnPropertyDescriptor(link, key);
      if (property?.get && !seen.has(key) && !Object.hasOwn(value, key)) {
        entries.push({ name: nameOf(key, false), ...contentOf(value, property) });
      }
      seen.add(key);
    }
  }
  return listed(entries);
}

export function indexed(list: object, length: number): Section {
  function* from(start: number): Iterable<Entry> {
    let filled: Key[] | undefined;
    let next = 0;
    for (let index = start; index < length; ) {
      const property = Object.getOwnPropertyDescriptor(list, index);
      if (property) {
        yield { index: index++, ...contentOf(list, property) };
        continue;
      }
      // A run of holes can be billions long, so it is not walked.
      filled ??= indexKeys(list);
      while (Number(filled[next] ?? length) <= index) next++;
      const span = Number(filled[next] ?? length) - index;
      yield { index, span, note: `<${countOf(span, "item", "empty")}>` };
      index += span;
    }
  }
  return { noun: "item", length, from };
}

export function iterated<T>(
  length: number,
  iterate: () => Iterable<T>,
  toEntry: (item: T) => Entry,
): Section {
  function* from(start: number): Iterable<Entry> {
    let index = 0;
    for (const item of iterate()) {
      // A getter or a printer may add to the collection as it is read.
      if (index >= length) return;
      if (index++ >= start) yield { index: index - 1, ...toEntry(item) };
    }
  }
  return { noun: "item", length, from };
}

/** The first entries of each section, with a note after those of a section that has more. */
export function firstEntries(sections: Section[], limit: number): Entry[] {
  const entries: Entry[] = [];
  for (const section of sections) {
    const end = entries.length + limit;
    let left = section.length;
    for (const entry of section.from(0)) {
      if (entries.length >= end) break;
      entries.push(entry);
      left -= entry.span ?? 1;
    }
    if (left > 0) entries.push({ note: `... ${countOf(left, section.noun)}` });
  }
  return entries;
}
