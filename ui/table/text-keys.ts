/** Numbers that sort nearly as a collator sorts their texts. Only the first letters count. */
import { ranksOf } from "./ranks.js";
import { inBatches, type Work } from "./work.js";

/** The code units of a text that are looked at, after the start that all texts share. */
const WINDOW = 32;
const KEY_VALUES = 2 ** 52;
/** Room for one digit, or for a number's length. */
const DIGIT_VALUES = 16;
const ZERO = 48;

interface Alphabet {
  /** By code unit. Case and accents make no difference, and 0 is for what the collator skips. */
  weights: Uint32Array;
  /** A power of two above every weight. */
  size: number;
}

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

/** The length of the start that all texts share, short of any number that it would cut. */
function* sharedLength(texts: string[]): Work<number> {
  let shared = texts[0] ?? "";
  yield* inBatches(texts.length, (from, to) => {
    for (let at = from; at < to && shared; at++) {
      const text = texts[at] as string;
      let length = 0;
      while (length < shared.length && text[length] === shared[length]) length++;
      shared = shared.slice(0, length);
    }
  });
  let { length } = shared;
  while (isDigit(shared.charCodeAt(length - 1))) length--;
  return length;
}

function* alphabetOf(texts: string[], start: number): Work<Alphabet> {
  const weights = new Uint32Array(2 ** 16);
  const letters = ["", "0"];
  yield* inBatches(texts.length, (from, to) => {
    for (let index = from; index < to; index++) {
      const text = texts[index] as string;
      for (let at = Math.min(text.length, start + WINDOW) - 1; at >= start; at--) {
        const code = text.charCodeAt(at);
        if (weights[code] === 0 && !isDigit(code)) weights[code] = letters.push(text.charAt(at));
      }
    }
  });
  const { compare } = new Intl.Collator(undefined, { sensitivity: "base" });
  const ranks = yield* ranksOf(letters, compare);
  let size = 2;
  ranks.forEach((rank, at) => {
    if (at > 0) weights[(letters[at] as string).charCodeAt(0)] = rank;
    while (size <= rank) size *= 2;
  });
  return { weights, size };
}

/** A letter takes its weight. A number takes the weight of "0", then its length and its digits. */
function keyOf(text: string, start: number, { weights, size }: Alphabet): number {
  const end = Math.min(text.length, start + WINDOW);
  let key = 0;
  let unit = KEY_VALUES;
  for (let at = start; at < end && unit > 1; ) {
    const code = text.charCodeAt(at);
    const weight = weights[isDigit(code) ? ZERO : code] as number;
    if (weight > 0) unit /= size;
    key += Math.floor(weight * unit);
    if (!isDigit(code)) {
      at++;
      continue;
    }
    while (text.charCodeAt(at) === ZERO) at++;
    let length = 0;
    while (length < DIGIT_VALUES - 1 && isDigit(text.charCodeAt(at + length))) length++;
    unit /= DIGIT_VALUES;
    key += Math.floor(length * unit);
    if (length === DIGIT_VALUES - 1) break;
    for (; length > 0; length--) {
      unit /= DIGIT_VALUES;
      key += Math.floor((text.charCodeAt(at++) - ZERO) * unit);
    }
  }
  return key;
}

export function* roughKeys(texts: string[]): Work<Float64Array> {
  const start = yield* sharedLength(texts);
  const alphabet = yield* alphabetOf(texts, start);
  const keys = new Float64Array(texts.length);
  yield* inBatches(texts.length, (from, to) => {
    for (let at = from; at < to; at++) keys[at] = keyOf(texts[at] as string, start, alphabet);
  });
  return keys;
}
