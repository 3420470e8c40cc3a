import { Hono } from "hono";
import type { Params, Router } from "hono/router";

export type Match<T> = [T, Params];

/** A fixed list of routes, matched by whichever router `new Hono()` would choose for them. */
export class RouteTable<T> {
  readonly #router = new Hono().router as Router<unknown> as Router<T>;

  constructor(routes: Iterable<readonly [method: string, path: string, value: T]>) {
    for (const [method, path, value] of routes) this.#router.add(method, path, value);
  }

  /** The parameters are still percent-encoded. */
  match(method: string, path: string): Match<T>[] {
    const [matches, stash] = this.#router.match(method, path);
    if (!stash) return matches as Match<T>[];
    return matches.map(([value, indexes]) => {
      const params: Params = Object.create(null);
      for (const [name, index] of Object.entries(indexes)) params[name] = stash[index] as string;
      return [value, params];
    });
  }
}
