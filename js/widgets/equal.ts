import { toBytes } from "../../widget/protocol/buffers.js";

/** Whether two values of a trait are the same JSON and bytes. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (a.constructor !== b.constructor) return false;
  if (a instanceof ArrayBuffer || ArrayBuffer.isView(a)) {
    const [first, second] = [toBytes(a), toBytes(b as ArrayBuffer)];
    return first.length === second.length && first.every((byte, at) => byte === second[at]);
  }
  if (a instanceof Date) return Number(a) === Number(b);
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && isEqual(Reflect.get(a, key), Reflect.get(b, key)))
  );
}
