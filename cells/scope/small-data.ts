import { types } from "node:util";

const MAX_BYTES = 256_000;
const BYTES_PER_VALUE = 32;
const PLAIN = new Set<unknown>([
  null,
  ...[Object, Array, Map, Set, Date, RegExp].map(({ prototype }) => prototype),
]);

/** The values that an object holds. Undefined if it may hide some, as a class or a getter can. */
function contents(value: object, most: number): unknown[] | undefined {
  if (types.isProxy(value) || !PLAIN.has(Object.getPrototypeOf(value))) return undefined;
  if (types.isMap(value) || types.isSet(value))
    return value.size > most ? undefined : [...value.keys(), ...value.values()];
  if (Array.isArray(value) && value.length > most) return undefined;
  const keys = Reflect.ownKeys(value);
  if (keys.length > most) return undefined;
  const properties = keys.map((key) => Object.getOwnPropertyDescriptor(value, key));
  return properties.some((property) => property?.get || property?.set)
    ? undefined
    : properties.map((property) => property?.value);
}

/** Roughly the bytes that `root` keeps alive, if it is plain data and small. */
export function sizeIfSmall(root: unknown): number | undefined {
  const values = [root];
  const seen = new Set<object>();
  let bytes = BYTES_PER_VALUE;
  for (const value of values) {
    if (typeof value === "function") return undefined;
    if (typeof value === "string") bytes += 2 * value.length;
    else if (typeof value === "bigint") bytes += value.toString(16).length / 2;
    else if (ArrayBuffer.isView(value)) bytes += value.buffer.byteLength;
    else if (typeof value === "object" && value !== null && !seen.has(value)) {
      seen.add(value);
      const inner = contents(value, (MAX_BYTES - bytes) / BYTES_PER_VALUE);
      if (!inner) return undefined;
      values.push(...inner);
      bytes += inner.length * BYTES_PER_VALUE;
    }
    if (bytes > MAX_BYTES) return undefined;
  }
  return bytes;
}
