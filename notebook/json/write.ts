import { isRecord, kindOf, Walk } from "../values.js";

/** JSON.stringify drops the sign of -0, and writes 2 ** 60 with the digits of a different integer. */
function isWrittenInexactly(number: number): boolean {
  const size = Math.abs(number);
  return Object.is(number, -0) || (size > Number.MAX_SAFE_INTEGER && size < 1e21);
}

/** Whether a value from a file or from `copyJson` is written exactly by JSON.stringify. */
export function survivesStringify(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !isWrittenInexactly(value);
  if (typeof value !== "object" || value === null) return typeof value !== "bigint";
  return (Array.isArray(value) ? value : Object.values(value)).every(survivesStringify);
}

/** Copies `value`, so that later changes are not recorded. Throws for anything that is not JSON. */
export function copyJson(value: unknown): unknown {
  const walk: Walk = new Walk();
  function copy(item: unknown): unknown {
    if (typeof item === "string") return walk.text(item);
    if (item === null || typeof item === "boolean" || Number.isFinite(item)) return item;
    if (Array.isArray(item)) return walk.list(item, copy);
    if (isRecord(item)) return walk.record(item, copy);
    return walk.refuse(`is ${kindOf(item)}, which JSON cannot hold`);
  }
  if (value === null) walk.refuse("is null, which scrapbook takes for no data");
  return copy(value);
}

/** Writes JSON with every number exact. NaN and Infinity are bare, as in Python, or quoted. */
export function writeJson(value: unknown, nonFinite: "bare" | "quoted" = "bare"): string {
  function write(item: unknown): string {
    if (typeof item === "bigint") return String(item);
    if (typeof item === "number") {
      if (!Number.isFinite(item)) return nonFinite === "bare" ? String(item) : `"${item}"`;
      if (isWrittenInexactly(item)) return item === 0 ? "-0.0" : item.toExponential();
    }
    if (Array.isArray(item)) return `[${item.map(write).join(",")}]`;
    if (item instanceof Uint8Array) return `"${Buffer.from(item).toString("base64")}"`;
    if (!(item instanceof Map || isRecord(item))) return JSON.stringify(item) ?? "null";
    const fields = (item instanceof Map ? [...item] : Object.entries(item))
      .filter(([, field]) => field !== undefined)
      .map(([key, field]) => `${JSON.stringify(key)}:${write(field)}`);
    return `{${fields.join(",")}}`;
  }
  return write(value);
}
