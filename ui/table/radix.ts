/** Sorts floats without comparing them. */
import { endianness } from "node:os";
import { BATCH, type Work } from "./work.js";

const DIGIT_VALUES = 2 ** 16;
/** Where a float's four digits lie in memory, the least significant first. */
const DIGITS = endianness() === "LE" ? [0, 1, 2, 3] : [3, 2, 1, 0];
const SIGN = 0x8000;

/** The indexes of `keys` in rising order, and ties as they came. It overwrites the keys. */
export function* radixOrder(keys: Float64Array): Work<Uint32Array> {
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
