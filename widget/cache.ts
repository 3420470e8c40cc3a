/** What a notebook can know of its visitors, and share between them. */
import { ownedBy } from "../cells/context.js";
import { currentOwner, findHost, findSession, perSession, type Visitor } from "../cells/host.js";

const caches = perSession(() => new Map<string, Promise<unknown>>());

/** `caller` is the visitor's session, whose code `compute` is. */
function keep<T>(key: string, compute: () => T | PromiseLike<T>, caller?: object): Promise<T> {
  const kept = caches();
  if (kept.has(key)) return kept.get(key) as Promise<T>;
  const owners = findHost()?.owners;
  const owner = owners?.create(`cache ${key}`);
  // It starts a step later, so that no render or effect of the caller's follows what it reads.
  const value = ownedBy(owner, () => Promise.resolve().then(compute));
  kept.set(key, value);
  if (owner) {
    void owners?.replace(owner);
    owner.onEnd(() => kept.delete(key));
    owner.borrowsFrom = caller;
  }
  value.then(
    () => Object.assign(owner ?? {}, { borrowsFrom: undefined }),
    () => void (owner ? owners?.end(owner.key) : kept.delete(key)),
  );
  return value;
}

/**
 * Computes a value once for each key. Under `cellwire serve` all visitors get that one value, and
 * in a notebook it outlasts running the cell again. A failure is not kept. Timers, servers and
 * other things that `compute` starts belong to the value, and last as long as it does.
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
  const session = findSession();
  return (
    session?.shared?.enter(() => keep(key, compute, session)) ??
    keep(key, compute, currentOwner()?.borrowsFrom)
  );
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
