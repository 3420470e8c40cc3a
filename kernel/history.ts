import { Queue } from "../cells/queue.js";
import type { Json } from "./wire/messages.js";

const MAX_ENTRIES = 10_000;
const MAX_CHARACTERS = 4_000_000;
/** History is not saved, so there is only ever this session. */
const SESSION = 1;

interface Entry {
  line: number;
  source: string;
}

/** Whether all of `text` fits a pattern of `*` and `?`. A RegExp could take exponential time. */
function matchesGlob(text: string, pattern: string): boolean {
  let [at, next, star, resume] = [0, 0, -1, 0];
  while (at < text.length) {
    if (pattern[next] === "*") [star, resume] = [next++, at];
    else if (pattern[next] === "?" || pattern[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++resume];
  }
  return /^\**$/.test(pattern.slice(next));
}

/** The sources of the latest cells. */
export class History {
  readonly #sources = new Queue<string>();
  #firstLine = 1;
  #characters = 0;

  /** Call it for each cell that is counted, in turn. */
  add(source: string): void {
    this.#sources.push(source);
    this.#characters += source.length;
    while (this.#sources.length > MAX_ENTRIES || this.#characters > MAX_CHARACTERS) {
      this.#characters -= this.#sources.shift()?.length ?? 0;
      this.#firstLine++;
    }
  }

  /** The content of the reply to a `history_request`. */
  answer(query: Json): Json {
    const history = this.#select(query).map(({ line, source }) => [
      SESSION,
      line,
      query.output ? [source, null] : source,
    ]);
    return { status: "ok", history };
  }

  #select({ hist_access_type: access, session, start, stop, n, pattern, unique }: Json): Entry[] {
    let found = Array.from(
      { length: this.#sources.length },
      (_, index): Entry => ({
        line: this.#firstLine + index,
        source: this.#sources.at(index) ?? "",
      }),
    );
    if (access === "range") {
      if (session && session !== SESSION) return [];
      return found.filter(
        ({ line }) => line >= Number(start ?? 0) && line < Number(stop || Infinity),
      );
    }
    if (access === "search") {
      found = found.filter(({ source }) => matchesGlob(source, String(pattern ?? "*")));
      const latest = new Map(found.map((entry) => [entry.source, entry]));
      if (unique) found = found.filter((entry) => latest.get(entry.source) === entry);
    }
    return typeof n === "number" ? found.slice(Math.max(0, found.length - n)) : found;
  }
}
