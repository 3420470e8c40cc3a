/** Tells which siblings are which by their looks, where nothing names them. */
import { VIEW } from "../../../widget/protocol/markup.js";

/** Up to this many pairs of nodes are weighed against each other. */
const MAX_PAIRS = 2500;
/** How much of a node's HTML counts towards its likeness. */
const MAX_MARKUP = 2000;
const RARE_WORD_WEIGHT = 2;

/** From each node of the second list to the one of the first that it is. */
export type Matches = Map<Node, ChildNode>;

export function isSameKind(a: Node, b: Node): boolean {
  if (a.nodeName !== b.nodeName) return false;
  return !(a instanceof Element) || a.namespaceURI === (b as Element).namespaceURI;
}

export const viewOf = (node: Node): string | null =>
  node instanceof Element ? node.getAttribute(VIEW) : null;

const markupOf = (node: Node): string =>
  node instanceof Element ? node.outerHTML : `${node.nodeName} ${node.nodeValue}`;

const wordsOf = (node: Node): Set<string> =>
  new Set(
    markupOf(node)
      .slice(0, MAX_MARKUP)
      .split(/[\s<>]+/),
  );

/** A word that only one node on each side has, such as a row's name, says the most. */
function likenessAmong(all: Set<string>[]): (a: Set<string>, b: Set<string>) => number {
  const uses = new Map<string, number>();
  for (const words of all) for (const word of words) uses.set(word, (uses.get(word) ?? 0) + 1);
  return (a, b) => {
    let [shared, rare] = [0, 0];
    for (const word of a) {
      if (!b.has(word)) continue;
      shared++;
      if (uses.get(word) === 2) rare++;
    }
    return (2 * shared) / (a.size + b.size) + RARE_WORD_WEIGHT * rare;
  };
}

/** The positions of a longest rising subsequence. Negative numbers take no part. */
export function longestRising(numbers: number[]): number[] {
  const ends: number[] = [];
  const previous: (number | undefined)[] = [];
  numbers.forEach((number, at) => {
    if (number < 0) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((numbers[ends[middle] as number] as number) < number) low = middle + 1;
      else high = middle;
    }
    previous[at] = ends[low - 1];
    ends[low] = at;
  });
  const positions: number[] = [];
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) positions.push(at);
  return positions.reverse();
}

/** The pairs, in order, with the greatest likeness in all. */
function alignByLikeness(olds: ChildNode[], news: ChildNode[], matches: Matches): void {
  const [oldWords, newWords] = [olds.map(wordsOf), news.map(wordsOf)];
  const likeness = likenessAmong([...oldWords, ...newWords]);
  const width = news.length + 1;
  const scores = new Float64Array((olds.length + 1) * width);
  const best = (i: number, j: number): number => scores[i * width + j] as number;
  const paired = (i: number, j: number): number =>
    isSameKind(olds[i] as Node, news[j] as Node)
      ? likeness(oldWords[i] as Set<string>, newWords[j] as Set<string>) + best(i + 1, j + 1)
      : -1;
  for (let i = olds.length - 1; i >= 0; i--) {
    for (let j = news.length - 1; j >= 0; j--)
      scores[i * width + j] = Math.max(paired(i, j), best(i + 1, j), best(i, j + 1));
  }
  for (let i = 0, j = 0; i < olds.length && j < news.length; ) {
    if (best(i, j) === paired(i, j)) matches.set(news[j++] as Node, olds[i++] as ChildNode);
    else if (best(i, j) === best(i + 1, j)) i++;
    else j++;
  }
}

function alignStretch(olds: ChildNode[], news: ChildNode[], matches: Matches): void {
  if (olds.length === 0 || news.length === 0) return;
  if (olds.length * news.length <= MAX_PAIRS) alignByLikeness(olds, news, matches);
  else {
    const byName = new Map<string, ChildNode[]>();
    for (const old of olds.toReversed()) addTo(byName, old.nodeName, old);
    for (const fresh of news) {
      const old = byName.get(fresh.nodeName)?.pop();
      if (old && isSameKind(old, fresh)) matches.set(fresh, old);
    }
  }
}

/** Long lists are cut into stretches at the nodes that did not change. */
function alignLong(olds: ChildNode[], news: ChildNode[], matches: Matches): void {
  const positions = new Map<string, number>();
  olds.map(markupOf).forEach((markup, at) => {
    positions.set(markup, positions.has(markup) ? -1 : at);
  });
  const origins = news.map((fresh) => positions.get(markupOf(fresh)) ?? -1);
  let [i, j] = [0, 0];
  for (const at of longestRising(origins)) {
    const origin = origins[at] as number;
    alignStretch(olds.slice(i, origin), news.slice(j, at), matches);
    matches.set(news[at] as Node, olds[origin] as ChildNode);
    [i, j] = [origin + 1, at + 1];
  }
  alignStretch(olds.slice(i), news.slice(j), matches);
}

export function align(olds: ChildNode[], news: ChildNode[], matches: Matches): void {
  const shorter = Math.min(olds.length, news.length);
  const takeIfEqual = (at: number): boolean => {
    const [old, fresh] = [olds.at(at) as ChildNode, news.at(at) as ChildNode];
    return old.isEqualNode(fresh) && !!matches.set(fresh, old);
  };
  let [head, tail] = [0, 0];
  while (head < shorter && takeIfEqual(head)) head++;
  while (head + tail < shorter && takeIfEqual(-1 - tail)) tail++;
  const before = olds.slice(head, olds.length - tail);
  const after = news.slice(head, news.length - tail);
  (before.length * after.length > MAX_PAIRS ? alignLong : alignStretch)(before, after, matches);
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
