import type { Hono } from "hono";
import { inspectRoutes } from "hono/dev";
import type { Result, Router } from "hono/router";
import type { H, RouterRoute } from "hono/types";
import { type Match, RouteTable } from "./route-table.js";

type Route = [H, RouterRoute];

/** One run of a piece of code that adds routes. `key` stays the same when it runs again. */
export interface Author {
  key: string;
  run: object;
  /** The key is only the code's text, so an edited copy cannot be recognised by it. */
  anonymous: boolean;
}

interface Entry {
  route: Route;
  author: Author | undefined;
  rank: number;
}

/** Pinned routes are matched apart, since they could change Hono's choice of router for the rest. */
type Tables = Record<"first" | "users" | "last", RouteTable<Route>>;

function isMiddleware(route: RouterRoute): boolean {
  return inspectRoutes({ routes: [route] } as Hono)[0]?.isMiddleware === true;
}

/** Hono wraps the handlers of a sub-app that has an `onError`, and privately notes what is inside. */
function sourceOf(handler: H): string {
  const inner: H | undefined = Reflect.get(handler, "__COMPOSED_HANDLER");
  return inner ? sourceOf(inner) : String(handler);
}

/**
 * A Hono router that takes routes at any time and lets later runs replace earlier ones. Hono's own
 * routers either refuse late routes or keep the first handler for ever.
 */
export class ReplaceableRouter implements Router<Route> {
  name = "ReplaceableRouter";
  currentAuthor: () => Author | undefined = () => undefined;
  /** Hono's list of routes, kept in step with what is removed here. */
  listing: RouterRoute[] = [];
  #entries: Entry[] = [];
  /** The place of each author's routes, so that middleware stays first when it is run again. */
  #ranks = new Map<string | undefined, number>();
  #compiled: Tables | undefined;
  readonly #wrap: (handler: H) => H;

  /** `wrap` gives what runs in the place of each handler that is not pinned. */
  constructor(wrap: (handler: H) => H) {
    this.#wrap = wrap;
  }

  add(method: string, path: string, route: Route): void {
    const author = this.currentAuthor();
    const entry: Entry = { route, author, rank: this.#rankOf(author?.key) };
    const earlier = this.#entries.filter(
      ({ route: [, other], author: otherAuthor }) =>
        other.method === method && other.path === path && otherAuthor?.run !== author?.run,
    );
    const replaced = replacedBy(entry, earlier);
    if (replaced.length > 0) this.#drop((other) => replaced.includes(other));
    this.#entries.push(entry);
    this.#compiled = undefined;
  }

  match(method: string, path: string): Result<Route> {
    this.#compiled ??= this.#compile();
    const { first, users, last } = this.#compiled;
    return [[first, users, last].flatMap((table) => table.match(method, path))];
  }

  /** The matches among routes that are not pinned. */
  matchUsers(method: string, path: string): Match<Route>[] {
    this.#compiled ??= this.#compile();
    return this.#compiled.users.match(method, path);
  }

  /** Adds routes that belong to no author, and run before or after all others. */
  pin(place: "first" | "last", add: () => void): void {
    const { currentAuthor } = this;
    const key = `\0${place}`;
    this.#ranks.set(key, place === "first" ? -1 : Number.MAX_SAFE_INTEGER);
    this.currentAuthor = () => ({ key, run: this, anonymous: false });
    add();
    this.currentAuthor = currentAuthor;
  }

  forgetAuthor(key: string): void {
    this.#drop((entry) => entry.author?.key === key);
  }

  /** Removes every route that is not pinned. */
  reset(): void {
    this.#drop((entry) => entry.author?.run !== this);
    this.#ranks.clear();
  }

  remove(routes: readonly RouterRoute[]): void {
    this.#drop((entry) => routes.includes(entry.route[1]));
  }

  #rankOf(key: string | undefined): number {
    if (!this.#ranks.has(key)) this.#ranks.set(key, this.#ranks.size);
    return this.#ranks.get(key) as number;
  }

  #drop(unwanted: (entry: Entry) => boolean): void {
    const dropped = new Set(this.#entries.filter(unwanted).map((entry) => entry.route[1]));
    if (dropped.size === 0) return;
    this.#entries = this.#entries.filter((entry) => !dropped.has(entry.route[1]));
    const listed = this.listing.filter((route) => !dropped.has(route));
    this.listing.splice(0, this.listing.length, ...listed);
    this.#compiled = undefined;
  }

  #compile(): Tables {
    const sorted = this.#entries.toSorted((a, b) => a.rank - b.rank);
    const tableOf = (place: keyof Tables): RouteTable<Route> =>
      new RouteTable(
        sorted
          .filter((entry) => this.#placeOf(entry) === place)
          .map(({ route: [handler, route] }) => {
            const run = place === "users" ? this.#wrap(handler) : handler;
            return [route.method, route.path, [run, route] as Route] as const;
          }),
      );
    return { first: tableOf("first"), users: tableOf("users"), last: tableOf("last") };
  }

  #placeOf({ author, rank }: Entry): keyof Tables {
    if (author?.run !== this) return "users";
    return rank < 0 ? "first" : "last";
  }
}

/** Which of the entries from earlier runs, on the same method and path, a new one replaces. */
function replacedBy(entry: Entry, earlier: Entry[]): Entry[] {
  const forAllMethods = entry.route[1].method === "ALL";
  if (forAllMethods && isMiddleware(entry.route[1])) {
    const source = sourceOf(entry.route[0]);
    return earlier.filter((old) => old.author?.anonymous && sourceOf(old.route[0]) === source);
  }
  const handlers = earlier.filter((old) => !isMiddleware(old.route[1]));
  if (forAllMethods) return handlers;
  // A handler takes its validators with it; middleware that a cell added alone stays.
  return earlier.filter((old) => handlers.some(({ author }) => author?.run === old.author?.run));
}
