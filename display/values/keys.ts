import { inspect, types } from "node:util";
import { findProperty } from "./reflect.js";

export type Key = string | symbol;

/** Past this, listing an object's keys is slow enough to avoid. */
const MANY = 1000;

/** Its map is made when the first large object is met. */
let memory: { lists?: Map<object, Record<string, Key[]>> } | undefined;

/** While `body` runs, a large object's keys are listed once, however many values point to it. */
export function rememberingKeys<T>(body: () => T): T {
  const outer = memory;
  memory ??= {};
  try {
    return body();
  } finally {
    memory = outer;
  }
}

function recall(owner: object, kind: string, list: (owner: object) => Key[], size = 0): Key[] {
  const keys = memory?.lists?.get(owner)?.[kind] ?? list(owner);
  if (memory && Math.max(size, keys.length) > MANY) {
    memory.lists ??= new Map();
    memory.lists.set(owner, { ...memory.lists.get(owner), [kind]: keys });
  }
  return keys;
}

export function ownKeys(owner: object, withHidden: boolean): Key[] {
  if (withHidden) return recall(owner, "all", Reflect.ownKeys);
  return recall(owner, "enumerable", enumerableKeys);
}

function enumerableKeys(owner: object): Key[] {
  const keys: Key[] = Object.keys(owner);
  for (const symbol of Object.getOwnPropertySymbols(owner))
    if (Object.prototype.propertyIsEnumerable.call(owner, symbol)) keys.push(symbol);
  return keys;
}

function isIndex(key: Key): boolean {
  return typeof key === "string" && /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1;
}

/** The positions of an array that are not holes. */
export function indexKeys(list: object): Key[] {
  return recall(list, "indices", () => ownKeys(list, true).filter(isIndex));
}

/** Node's `inspect` would pass a proxy by, and run these getters. */
function isSafeForNode(list: object): boolean {
  const hasUsersGetter = (key: Key): boolean =>
    findProperty(list, key)?.get !==
    findProperty(Array.isArray(list) ? [] : Uint8Array.of(), key)?.get;
  return !types.isProxy(list) && ![Symbol.toStringTag, "length"].some(hasUsersGetter);
}

/** The keys of an array besides its indices. */
export function namedKeys(list: object, length: number, withHidden: boolean): Key[] {
  const find = (): Key[] => {
    if (length > MANY && isSafeForNode(list)) {
      // Node can list such keys alone, and so tells cheaply whether there are any.
      const options = { maxArrayLength: 0, depth: 0, customInspect: false, showHidden: false };
      if (/more items\s+\]$/.test(inspect(list, options))) return [];
    }
    return ownKeys(list, withHidden).filter((key) => !isIndex(key));
  };
  return recall(list, withHidden ? "all named" : "named", find, length);
}
