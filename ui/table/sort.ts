/** Sorts by one column. Each cell becomes a number, text by its rank, and those are sorted by radix. */

import { Scalar } from "../../display/values/scalars.js";
import { radixOrder } from "./radix.js";
import { ranksOf } from "./ranks.js";
import { type Column, textOf } from "./rows.js";
import { textRanks } from "./text-ranks.js";
import { inBatches, type Work } from "./work.js";

type Size = number | bigint;

/** Numbers and dates sort by size, the rest as text. What is missing has neither. */
function sortValueOf(value: unknown): Size | string | undefined {
  if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
  if (typeof value === "string" || typeof value === "bigint") return value;
  if (value === null || value === undefined) return undefined;
  if (Scalar.is(value)) return value.size ?? String(value);
  return value instanceof Date ? sortValueOf(value.getTime()) : textOf(value);
}

function* sorted(positions: number[], keys: Float64Array, sign: number): Work<Uint32Array> {
  // Adding zero turns -0 into 0, whose bits differ.
  for (let at = 0; at < keys.length; at++) keys[at] = sign * (keys[at] as number) + 0;
  const order = yield* radixOrder(keys);
  return order.map((index) => positions[index] as number);
}

/** Positions in sorted order: sizes, then text. Ties keep their order, and empty cells come last. */
export function* orderOf(column: Column, count: number, descending: boolean): Work<Uint32Array> {
  const sizes: Size[] = [];
  const texts: string[] = [];
  const where = { sizes: [] as number[], texts: [] as number[], missing: [] as number[] };
  let fitsFloats = true;
  yield* inBatches(count, (from, to) => {
    for (let position = from; position < to; position++) {
      const value = sortValueOf(column(position));
      if (value === undefined) where.missing.push(position);
      else if (typeof value === "string") {
        where.texts.push(position);
        texts.push(value);
      } else {
        where.sizes.push(position);
        const size = Number(value);
        const fits = typeof value === "number" || Number.isSafeInteger(size);
        sizes.push(fits ? size : value);
        fitsFloats &&= fits;
      }
    }
  });
  const sign = descending ? -1 : 1;
  const sizeKeys = fitsFloats
    ? new Float64Array(sizes as number[])
    : yield* ranksOf(sizes, (a, b) => (a < b ? -1 : Number(a > b)));
  const bySize = yield* sorted(where.sizes, sizeKeys, sign);
  const byText = yield* sorted(where.texts, yield* textRanks(texts), sign);
  const order = new Uint32Array(count);
  order.set(bySize, descending ? byText.length : 0);
  order.set(byText, descending ? 0 : bySize.length);
  order.set(where.missing, count - where.missing.length);
  return order;
}
