/** The difference between two texts, as the pieces that make the second out of the first. */

/** New text, or the start and length of a stretch of the old. */
export type Delta = (string | [start: number, length: number])[];

type BlockFinder = (
  hash: number,
  expected: number,
) => { at: number; isRepeated: boolean } | undefined;

/** A shorter stretch costs about as much to name as to send. */
const BLOCK = 32;
/** The engine compares slices far faster than a loop compares characters. */
const STRIDE = 1024;
const REPEATED_BLOCKS = 8;
/** A shorter difference, such as a slider's, is sent sooner than it is searched. */
const MIN_SEARCHED = 256;
const FACTOR = 31;
const FIRST_WEIGHT = Number(BigInt.asIntN(32, BigInt(FACTOR) ** BigInt(BLOCK - 1)));
/** Keeps a hash among the small integers, which are the quickest keys of a Map. */
const KEY_MASK = 0x3fffffff;

/** Half a surrogate pair would not survive the servers on the way. */
const splitsPair = (text: string, at: number): boolean => (text.codePointAt(at - 1) ?? 0) > 0xffff;

function commonAfter(a: string, i: number, b: string, j: number, limit: number): number {
  let n = 0;
  while (n + STRIDE <= limit && a.slice(i + n, i + n + STRIDE) === b.slice(j + n, j + n + STRIDE))
    n += STRIDE;
  while (n < limit && a.charCodeAt(i + n) === b.charCodeAt(j + n)) n++;
  return splitsPair(b, j + n) ? Math.max(n - 1, 0) : n;
}

function commonBefore(a: string, i: number, b: string, j: number, limit: number): number {
  let n = 0;
  while (n + STRIDE <= limit && a.slice(i - n - STRIDE, i - n) === b.slice(j - n - STRIDE, j - n))
    n += STRIDE;
  while (n < limit && a.charCodeAt(i - n - 1) === b.charCodeAt(j - n - 1)) n++;
  return splitsPair(b, j - n) ? n - 1 : n;
}

function hashAt(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < start + BLOCK; at++)
    hash = (Math.imul(hash, FACTOR) + text.charCodeAt(at)) | 0;
  return hash;
}

/** Returns a function that finds a block of a stretch by its hash. */
function indexBlocks(text: string, start: number, end: number): BlockFinder {
  const hashes: number[] = [];
  const blocks = new Map<number, { at: number; isRepeated: boolean }>();
  for (let at = start; at + BLOCK <= end; at += BLOCK) {
    const hash = hashAt(text, at) & KEY_MASK;
    const known = blocks.get(hash);
    if (known) known.isRepeated = true;
    else blocks.set(hash, { at, isRepeated: false });
    hashes.push(hash);
  }
  return (hash, expected) => {
    const block = blocks.get(hash & KEY_MASK);
    const nearest = Math.round((expected - start) / BLOCK);
    const isNear = block?.isRepeated && hashes[nearest] === (hash & KEY_MASK);
    return isNear ? { at: start + nearest * BLOCK, isRepeated: true } : block;
  };
}

/** Takes linear time: past a common start and end, it looks for blocks with a rolling hash. */
export function deltaOf(before: string, after: string): Delta {
  const shorter = Math.min(before.length, after.length);
  const head = commonAfter(before, 0, after, 0, shorter);
  const tail = commonBefore(before, before.length, after, after.length, shorter - head);
  const end = after.length - tail;
  const delta: Delta = head > 0 ? [[0, head]] : [];
  const find = end - head >= MIN_SEARCHED && indexBlocks(before, head, before.length - tail);
  let written = head;
  let shift = 0;
  let hash = hashAt(after, head);
  for (let at = head; find && at + BLOCK <= end; ) {
    const block = find(hash, at + shift);
    const from = block?.at ?? 0;
    const ahead = block ? commonAfter(before, from, after, at, end - at) : 0;
    // Markup that every row has would match some other row, and hide the long match with this one.
    if (ahead < (block?.isRepeated ? REPEATED_BLOCKS * BLOCK : BLOCK - 1)) {
      hash -= Math.imul(after.charCodeAt(at), FIRST_WEIGHT);
      hash = (Math.imul(hash, FACTOR) + after.charCodeAt(at++ + BLOCK)) | 0;
      continue;
    }
    const back = commonBefore(before, from, after, at, at - written);
    if (at - back > written) delta.push(after.slice(written, at - back));
    delta.push([from - back, back + ahead]);
    shift = from - at;
    written = at += ahead;
    hash = hashAt(after, at);
  }
  if (end > written) delta.push(after.slice(written, end));
  if (tail > 0) delta.push([before.length - tail, tail]);
  return delta;
}

export function applyDelta(before: string, delta: Delta): string {
  return delta
    .map((piece) =>
      typeof piece === "string" ? piece : before.slice(piece[0], piece[0] + piece[1]),
    )
    .join("");
}
