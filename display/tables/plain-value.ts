import { types } from "node:util";
import { className, isObject } from "../values/reflect.js";
import { scalarOf } from "../values/scalars.js";

interface DuckDbNested {
  items: unknown[];
  entries: Record<string, unknown> | { key: unknown; value: unknown }[];
  value: unknown;
  bytes: Uint8Array;
}

/** A cell's value without its library's wrapping, which it has in plain records too. */
export function plainValue(value: unknown): unknown {
  if (!isObject(value) || types.isProxy(value) || types.isDate(value)) return value;
  const name = className(value);
  const nested = value as DuckDbNested;
  switch (name) {
    case "DuckDBListValue":
    case "DuckDBArrayValue":
      return nested.items.map(plainValue);
    case "DuckDBStructValue":
    case "DuckDBMapValue":
      return Array.isArray(nested.entries)
        ? new Map(nested.entries.map((entry) => [plainValue(entry.key), plainValue(entry.value)]))
        : Object.fromEntries(Object.entries(nested.entries).map(([k, v]) => [k, plainValue(v)]));
    case "DuckDBUnionValue":
    case "DuckDBVariantValue":
      return plainValue(nested.value);
    case "DuckDBBlobValue":
    case "DuckDBGeometryValue":
      return nested.bytes;
    default:
      return scalarOf(value, name) ?? value;
  }
}
