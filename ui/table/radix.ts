/** Sorts floats without comparing them. */
import { endianness } from "node:os";
import { BATCH, type Work } from "./work.js";

/** A byte is a digit: with more places to write to, a pass would not stay in the processor's cache. */
const DIGIT_VALUES = 256;
/** Where a float's digits lie in memory, the least significant first. */
const DIGITS = endianness() === "LE" ? [0, 1, 2, 3, 4, 5, 6, 7] : [7, 6, 5, 4, 3, 2, 1, 0];
const SIGN = 0x80;

/** Keys move with their indexes, so that each pass reads them in order. A key is two words. */
interface Items {
  order: Uint32Array;
  words: Uint32Array;
}

/** The indexes of `keys` in rising order, and ties as they came. It overwrites the keys. */
export function* radixOrder(keys: Float64Array): Work<Uint32Array> {
  const { length } = keys;
  const order = new Uint32Array(length).map((_, at) => at);
  if (length <= BATCH) return order.sort((a, b) => (keys[a] as number) - (keys[b] as number) || 0);
  // With the sign bit flipped, and all bits of a negative number, floats sort as integers do.
  const digits = new Uint8Array(keys.buffer);
  for (let at = 0; at < digits.length; at += 8) {
    const top = at + (DIGITS[7] as number);
    if (!((digits[top] as number) & SIGN)) digits[top] = (digits[top] as number) | SIGN;
    else for (let digit = at; digit < at + 8; digit++) digits[digit] = ~(digits[digit] as number);
  }
  let items: Items = { order, words: new Uint32Array(keys.buffer) };
  let spare: Items = { order: new Uint32Array(length), words: new Uint32Array(2 * length) };
  for (const digit of DIGITS) {
    yield;
    placeByDigit(items, spare, new Uint8Array(items.words.buffer, digit));
    [items, spare] = [spare, items];
  }
  return items.order;
}

/** One pass of a counting sort. */
function placeByDigit({ order, words }: Items, into: Items, digits: Uint8Array): void {
  const ends = new Uint32Array(DIGIT_VALUES);
  for (let at = 0; at < order.length; at++) (ends[digits[at * 8] as number] as number)++;
  for (let at = 1; at < DIGIT_VALUES; at++) (ends[at] as number) += ends[at - 1] as number;
  for (let at = order.length - 1; at >= 0; at--) {
    const place = --(ends[digits[at * 8] as number] as number);
    into.order[place] = order[at] as number;
    into.words[2 * place] = words[2 * at] as number;
    into.words[2 * place + 1] = words[2 * at + 1] as number;
  }
}
