/** Ranks values by comparing them, with pauses. */
import { BATCH, inBatches, type Work } from "./work.js";

type Compare<T> = (a: T, b: T) => number;

function* merged<T>(left: T[], right: T[], compare: Compare<T>): Work<T[]> {
  if (compare(left.at(-1) as T, right[0] as T) <= 0) return left.concat(right);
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
export function* ranksOf<T>(values: T[], compare: Compare<T>): Work<Float64Array> {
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
