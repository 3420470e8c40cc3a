/**
 * Ranks texts as the collator does. It is slow, so many texts are first put in a rough order,
 * which it then has only to confirm. Where that order is wrong, time is lost and nothing else.
 */
import { radixOrder } from "./radix.js";
import { ranksOf } from "./ranks.js";
import { roughKeys } from "./text-keys.js";
import { BATCH, inBatches, type Work } from "./work.js";

type Compare = Intl.Collator["compare"];

let collator: Intl.Collator | undefined;

/** Judged by a sample. A few texts that repeat are quick to rank as they are. */
function hasManyDistinct(texts: string[]): boolean {
  if (texts.length <= BATCH) return false;
  const sample = new Set<string | undefined>();
  for (let at = 0; at < BATCH; at++) sample.add(texts[Math.floor((at * texts.length) / BATCH)]);
  return sample.size > 0.9 * BATCH;
}

/** Ranks each run of texts with one key. Gives nothing if a run does not follow the one before. */
function* confirmedRanks(
  texts: string[],
  keys: Float64Array,
  compare: Compare,
): Work<Float64Array | undefined> {
  const ranks = new Float64Array(texts.length);
  let greatest: string | undefined;
  for (let start = 0, end = 1; start < texts.length; start = end++) {
    let isOneText = true;
    for (; keys[end] === keys[start]; end++) isOneText &&= texts[end] === texts[start];
    let [first, last] = [start, start];
    if (isOneText) ranks.fill(start, start, end);
    else {
      const inRun = yield* ranksOf(texts.slice(start, end), compare);
      for (let at = start; at < end; at++) {
        ranks[at] = start + (inRun[at - start] as number);
        if (ranks[at] === start) first = at;
        if ((ranks[at] as number) > (ranks[last] as number)) last = at;
      }
    }
    if (Math.floor(end / BATCH) > Math.floor(start / BATCH)) yield;
    if (greatest !== undefined && compare(greatest, texts[first] as string) >= 0) return undefined;
    greatest = texts[last];
  }
  return ranks;
}

/** Numbers that order the texts, and are equal for those that tie. */
export function* textRanks(texts: string[]): Work<Float64Array> {
  collator ??= new Intl.Collator(undefined, { numeric: true });
  const { compare } = collator;
  if (!hasManyDistinct(texts)) return yield* ranksOf(texts, compare);
  const keys = yield* roughKeys(texts);
  const order = yield* radixOrder(keys.slice());
  const ordered = new Array<string>(texts.length);
  const orderedKeys = new Float64Array(texts.length);
  yield* inBatches(texts.length, (from, to) => {
    for (let at = from; at < to; at++) {
      ordered[at] = texts[order[at] as number] as string;
      orderedKeys[at] = keys[order[at] as number] as number;
    }
  });
  const found =
    (yield* confirmedRanks(ordered, orderedKeys, compare)) ?? (yield* ranksOf(ordered, compare));
  const ranks = new Float64Array(texts.length);
  for (let at = 0; at < order.length; at++) ranks[order[at] as number] = found[at] as number;
  return ranks;
}
