/** Finds the rows that a table shows, and keeps the last sort and the last filter apart. */
import { type Column, type Rows, textOf } from "./rows.js";
import { orderOf } from "./sort.js";
import { inBatches, type Work } from "./work.js";

export interface Query {
  sort: { key: string; descending?: boolean } | undefined;
  filter: string;
  /** The columns that the filter looks in. */
  keys: string[];
}

interface Search {
  keys: string;
  words: string[];
  /** By position, 1 for a row that holds all the words. */
  hits: Uint8Array;
}

/** Writing a number or a date out is slow, and of no use for a word that cannot be in one. */
function holds(word: string): (value: unknown) => boolean {
  const fitsNumber = /^[-+.\de]+$/.test(word) || "-infinity nan".includes(word);
  const fitsDate = /^[-+.:\dtz]+$/.test(word) || "invalid date".includes(word);
  return (value) => {
    if (typeof value === "string") return value.toLowerCase().includes(word);
    if (typeof value === "number" ? !fitsNumber : !fitsDate && value instanceof Date) return false;
    return textOf(value).toLowerCase().includes(word);
  };
}

/** Takes the rows that lack a word out of `hits`. */
function* narrow(hits: Uint8Array, columns: Column[], word: string): Work<void> {
  const holdsWord = holds(word);
  yield* inBatches(hits.length, (from, to) => {
    for (let position = from; position < to; position++) {
      if (hits[position] && !columns.some((column) => holdsWord(column(position))))
        hits[position] = 0;
    }
  });
}

export class Matcher {
  readonly #rows: Rows;
  #sorted: { sort: string; order: Uint32Array } | undefined;
  #searched: Search | undefined;
  #matched: { order: Uint32Array; hits: Uint8Array; positions: Uint32Array } | undefined;

  constructor(rows: Rows) {
    this.#rows = rows;
  }

  /** The positions of the rows that pass, in order. The same query gives the same array again. */
  *positions(query: Query): Work<Uint32Array> {
    const hits = yield* this.hits(query);
    const order = yield* this.order(query);
    if (!hits) return order;
    if (this.#matched?.order !== order || this.#matched.hits !== hits)
      this.#matched = { order, hits, positions: order.filter((position) => hits[position]) };
    return this.#matched.positions;
  }

  *order({ sort }: Query): Work<Uint32Array> {
    const name = sort ? `${sort.descending ? "-" : "+"}${sort.key}` : "";
    if (this.#sorted?.sort === name) return this.#sorted.order;
    const { count, column } = this.#rows;
    const order = sort
      ? yield* orderOf(column(sort.key), count, !!sort.descending)
      : new Uint32Array(count).map((_, position) => position);
    this.#sorted = { sort: name, order };
    return order;
  }

  *hits(query: Query): Work<Uint8Array | undefined> {
    const words = [...new Set(query.filter.toLowerCase().match(/\S+/g))];
    if (words.length === 0) return undefined;
    const keys = JSON.stringify(query.keys);
    const last = this.#searched?.keys === keys ? this.#searched : undefined;
    if (last?.words.join(" ") === words.join(" ")) return last.hits;
    // As the user types on, only the rows that passed before can pass.
    const wider = last?.words.every((old) => words.some((word) => word.includes(old))) && last;
    const hits = wider ? wider.hits.slice() : new Uint8Array(this.#rows.count).fill(1);
    const columns = query.keys.map(this.#rows.column);
    for (const word of words) yield* narrow(hits, columns, word);
    this.#searched = { keys, words, hits };
    return hits;
  }
}
