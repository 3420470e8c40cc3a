/**
 * One component's handlers, by the ids in their URLs.
 *
 * An id comes from the handler's code and the keys above it, so it lasts from render to render and
 * runs the newest closure. Rows without keys have only their looks to tell them apart, so there the
 * id also covers the HTML around the handler. A click that crosses a render then still finds the
 * row that was clicked, among those that are kept for a while.
 */
import { createHash, randomUUID } from "node:crypto";
import type { Handler } from "../../display/content/events.js";
import { withoutPlaces } from "./places.js";

/** The handlers of one element. */
export interface Listeners {
  handlers: [type: string, handler: Handler][];
  /** The element's `name`. */
  name: string;
  /** Whether the element says where to put what a handler returns. */
  swaps: boolean;
  /** Set if the element is disabled or hidden. */
  refusal: string | undefined;
  /** Its code and its keys. */
  identity: string;
  isInUnkeyedRow: boolean;
}

const KEEP_MS = 10_000;
const MAX_KEPT_RENDERS = 64;
/** How far a row's HTML is taken to reach, in characters, where no next row ends it sooner. */
const REACH = 4000;
/** Random, so that no text of a user's is taken for one. */
const STAND_IN = `/${randomUUID()}-`;
const STAND_INS = new RegExp(`${STAND_IN}(\\d+)`);

let standInCount = 0;

/** What stands for a handler's URL until its render is complete. */
export function newStandIn(): [number: number, text: string] {
  return [++standInCount, `${STAND_IN}${standInCount}`];
}

export class HandlerTable {
  /** Only who was shown a URL can know it. */
  readonly #secret = randomUUID();
  #current = new Map<string, Listeners>();
  /** What recent renders had and the next ones did not, the newest first. */
  #retired: Map<string, Listeners>[] = [];
  /** A render may hold HTML that the one before it wrote. */
  #byStandIn = new Map<number, Listeners>();

  find(id: string): Listeners | undefined {
    return this.#current.get(id) ?? this.#retired.find((old) => old.has(id))?.get(id);
  }

  /** Takes a render's handlers, and returns its HTML with their URLs. */
  accept(html: string, made: ReadonlyMap<number, Listeners> | undefined, prefix: string): string {
    const pieces = html.split(STAND_INS);
    const texts = pieces.filter((_, at) => at % 2 === 0);
    const numbers = pieces.filter((_, at) => at % 2 === 1).map(Number);
    const found = numbers.map((number) => made?.get(number) ?? this.#byStandIn.get(number));
    const ids = this.#idsOf(found, texts.map(withoutPlaces));
    const next = new Map<string, Listeners>();
    this.#byStandIn = new Map();
    found.forEach((listeners, at) => {
      if (!listeners) return;
      next.set(ids[at] as string, listeners);
      this.#byStandIn.set(numbers[at] as number, listeners);
    });
    this.#retire(new Map([...this.#current].filter(([id]) => !next.has(id))));
    this.#current = next;
    return texts.map((text, at) => (at < ids.length ? text + prefix + ids[at] : text)).join("");
  }

  #idsOf(found: (Listeners | undefined)[], texts: string[]): string[] {
    const html = texts.join("");
    const groups = new Map<string, { at: number; offset: number }[]>();
    let offset = 0;
    found.forEach((listeners, at) => {
      offset += texts[at]?.length ?? 0;
      const identity = listeners?.identity ?? "";
      if (!groups.get(identity)?.push({ at, offset })) groups.set(identity, [{ at, offset }]);
    });
    const ids: string[] = [];
    const uses = new Map<string, number>();
    for (const [identity, group] of groups) {
      group.forEach(({ at, offset }, place) => {
        const hash = createHash("sha256").update(this.#secret + identity);
        if (group.length > 1 || found[at]?.isInUnkeyedRow) {
          const start = Math.max(group[place - 1]?.offset ?? 0, offset - REACH);
          const end = Math.min(group[place + 1]?.offset ?? html.length, offset + REACH);
          hash.update(`${offset - start}:${html.slice(start, end)}`);
        }
        const id = hash.digest("base64url").slice(0, 16);
        const earlier = uses.get(id) ?? 0;
        uses.set(id, earlier + 1);
        ids[at] = earlier ? `${id}.${earlier}` : id;
      });
    }
    return ids;
  }

  #retire(gone: Map<string, Listeners>): void {
    if (gone.size === 0) return;
    this.#retired.unshift(gone);
    if (this.#retired.length > MAX_KEPT_RENDERS) this.#retired.pop()?.clear();
    setTimeout(() => gone.clear(), KEEP_MS).unref();
  }
}
