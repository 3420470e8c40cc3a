/** What a notebook can know of its visitors, and share between them. */
import { findSession, perSession, type Visitor } from "../cells/host.js";

const caches = perSession(() => new Map<string, Promise<unknown>>());

function keep<T>(key: string, compute: () => T | PromiseLike<T>): Promise<T> {
  const kept = caches();
  if (!kept.has(key)) {
    // A step later, so that no render or effect of the caller's follows what it reads.
    const value = Promise.resolve().then(compute);
    kept.set(key, value);
    value.catch(() => kept.delete(key));
  }
  return kept.get(key) as Promise<T>;
}

/**
 * Computes a value once for each key. Under `cellwire serve` all visitors get that one value, and
 * in a notebook it outlasts running the cell again. A failure is not kept.
 *
 * @example
 * const rows = await cache("cars", () => loadCars());
 */
export async function cache<T>(key: string, compute: () => T | PromiseLike<T>): Promise<T> {
  if (typeof key !== "string" || typeof compute !== "function") {
    throw new TypeError(
      '[cellwire] cache() takes a text key and a function, as in cache("rows", () => load()).',
    );
  }
  const shared = findSession()?.shared;
  return shared ? shared.enter(() => keep(key, compute)) : keep(key, compute);
}

/**
 * The address and headers of the page's request under `cellwire serve`, and undefined elsewhere.
 *
 * @example
 * const language = visitor()?.headers.get("accept-language") ?? "en";
 */
export function visitor(): Visitor | undefined {
  return findSession()?.visitor;
}
