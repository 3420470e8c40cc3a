/** Sorts by one column. Each cell becomes a number, text by its rank, and those are sorted by radix. */
import { endianness } from "node:os";
import { Scalar } from "../../display/values/scalars.js";
import { type Column, textOf } from "./rows.js";
import { BATCH, inBatches, type Work } from "./work.js";

type Size = number | bigint;
type Compare<T> = (a: T, b: T) => number;

const DIGIT_VALUES = 2 ** 16;
/** Where a float's four digits lie in memory, the least significant first. */
const DIGITS = endianness() === "LE" ? [0, 1, 2, 3] : [3, 2, 1, 0];
const SIGN = 0x8000;

let collator: Intl.Collator | undefined;

/** Numbers and dates sort by size, the rest as text. What is missing has neither. */
function sortValueOf(value: unknown): Size | string | undefined {
  if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
  if (typeof value === "string" || typeof value === "bigint") return value;
  if (value === null || value === undefined) return undefined;
  if (Scalar.is(value)) return value.size ?? String(value);
  return value instanceof Date ? sortValueOf(value.getTime()) : textOf(value);
}

function* merged<T>(left: T[], right: T[], compare: Compare<T>): Work<T[]> {
  const all: T[] = [];
  let [l, r] = [0, 0];
  yield* inBatches(left.length + right.length, (from, to) => {
    for (let at = from; at < to; at++) {
      const takesLeft =
        r === right.length || (l < left.length && compare(left[l] as T, right[r] as T) <= 0);
      all.push((takesLeft ? left[l++] : right[r++]) as T);
    }
  });
  return all;
}

/** `Array.prototype.sort` cannot pause, so it is given short runs. */
function* mergeSorted<T>(items: T[], compare: Compare<T>): Work<T[]> {
  yield;
  if (items.length <= BATCH) return items.sort(compare);
  const middle = items.length >> 1;
  const left = yield* mergeSorted(items.slice(0, middle), compare);
  return yield* merged(left, yield* mergeSorted(items.slice(middle), compare), compare);
}

/** Each value's rank. Only distinct values are compared, and those that tie share a rank. */
function* ranksOf<T>(values: T[], compare: Compare<T>): Work<Float64Array> {
  const ids = new Map<T, number>();
  const distinct: T[] = [];
  const ranks = new Float64Array(values.length);
  yield* inBatches(values.length, (from, to) => {
    for (let at = from; at < to; at++) {
      const value = values[at] as T;
      const known = ids.get(value);
      ranks[at] = known ?? distinct.length;
      if (known === undefined) ids.set(value, distinct.push(value) - 1);
    }
  });
  const compareIds: Compare<number> = (a, b) => compare(distinct[a] as T, distinct[b] as T);
  const sorted = yield* mergeSorted([...distinct.keys()], compareIds);
  const rankOfId = new Uint32Array(sorted.length);
  let rank = 0;
  yield* inBatches(sorted.length, (from, to) => {
    for (let at = from; at < to; at++) {
      if (at > 0 && compareIds(sorted[at - 1] as number, sorted[at] as number) !== 0) rank++;
      rankOfId[sorted[at] as number] = rank;
    }
  });
  return ranks.map((id) => rankOfId[id] as number);
}

/** The indexes of `keys` in rising order, and ties as they came. It overwrites the keys. */
function* radixOrder(keys: Float64Array): Work<Uint32Array> {
  const { length } = keys;
  let order = new Uint32Array(length).map((_, at) => at);
  if (length <= BATCH) return order.sort((a, b) => (keys[a] as number) - (keys[b] as number) || 0);
  // With the sign bit flipped, and all bits of a negative number, floats sort as integers do.
  const digits = new Uint16Array(keys.buffer);
  for (let at = 0; at < digits.length; at += 4) {
    const top = at + (DIGITS[3] as number);
    if (!((digits[top] as number) & SIGN)) digits[top] = (digits[top] as number) | SIGN;
    else for (let digit = at; digit < at + 4; digit++) digits[digit] = ~(digits[digit] as number);
  }
  let spare = new Uint32Array(length);
  for (const digit of DIGITS) {
    yield;
    placeByDigit(order, spare, digits.subarray(digit));
    [order, spare] = [spare, order];
  }
  return order;
}

/** One pass of a counting sort. */
function placeByDigit(order: Uint32Array, into: Uint32Array, digits: Uint16Array): void {
  const ends = new Uint32Array(DIGIT_VALUES);
  for (let at = 0; at < order.length; at++) (ends[digits[at * 4] as number] as number)++;
  for (let at = 1; at < DIGIT_VALUES; at++) (ends[at] as number) += ends[at - 1] as number;
  for (let at = order.length - 1; at >= 0; at--) {
    const index = order[at] as number;
    into[--(ends[digits[index * 4] as number] as number)] = index;
  }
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
  collator ??= new Intl.Collator(undefined, { numeric: true });
  const sign = descending ? -1 : 1;
  const sizeKeys = fitsFloats
    ? new Float64Array(sizes as number[])
    : yield* ranksOf(sizes, (a, b) => (a < b ? -1 : Number(a > b)));
  const bySize = yield* sorted(where.sizes, sizeKeys, sign);
  const byText = yield* sorted(where.texts, yield* ranksOf(texts, collator.compare), sign);
  const order = new Uint32Array(count);
  order.set(bySize, descending ? byText.length : 0);
  order.set(byText, descending ? 0 : bySize.length);
  order.set(where.missing, count - where.missing.length);
  return order;
}
