import type { Result, Router } from "hono/router";
import type { H, RouterRoute } from "hono/types";
import { findTargetHandler, isMiddleware } from "hono/utils/handler";
import { findSession, perSession } from "../cells/host.js";
import { type Match, RouteTable } from "./route-table.js";

type Route = [H, RouterRoute];

/** One run of a piece of code that adds routes. `key` stays the same when it runs again. */
export interface Author {
  key: string;
  run: object;
  /** The key is only the code's text, so an edited copy cannot be recognised by it. */
  anonymous: boolean;
  /** A run that has ended adds no more routes, or they would replace those of the next run. */
  hasEnded: boolean;
}

interface Entry {
  route: Route;
  author: Author | undefined;
  rank: number;
}

interface Routes {
  entries: Entry[];
  /** The place of each author's routes, so that middleware stays first when it is run again. */
  ranks: Map<string | undefined, number>;
  table?: RouteTable<Route> | undefined;
}

function noRoutes(): Routes {
  return { entries: [], ranks: new Map() };
}

/** The handler as the user wrote it. Hono wraps the handlers of a sub-app that has an `onError`. */
function handlerOf({ route: [handler] }: Entry): H {
  return findTargetHandler(handler) as H;
}

/**
 * A Hono router that takes routes at any time and lets later runs replace earlier ones. Hono's own
 * routers either refuse late routes or keep the first handler for ever.
 */
export class ReplaceableRouter implements Router<Route> {
  name = "ReplaceableRouter";
  currentAuthor: () => Author | undefined = () => undefined;
  readonly #users = perSession(noRoutes);
  /** Matched apart, since they could change Hono's choice of router for the rest. */
  readonly #pinned = { first: noRoutes(), last: noRoutes() };
  #pinning: Routes | undefined;
  readonly #wrap: (handler: H) => H;

  /** `wrap` gives what runs in the place of each handler that is not pinned. */
  constructor(wrap: (handler: H) => H) {
    this.#wrap = wrap;
  }

  /** The routes that have not been replaced or removed. A visitor's session lists only its own. */
  get routes(): RouterRoute[] {
    const pinned = findSession() ? [] : Object.values(this.#pinned);
    return [...pinned, this.#users()].flatMap(({ entries }) =>
      entries.map(({ route }) => route[1]),
    );
  }

  add(method: string, path: string, route: Route): void {
    const routes = this.#pinning ?? this.#users();
    routes.table = undefined;
    if (this.#pinning) {
      routes.entries.push({ route, author: undefined, rank: 0 });
      return;
    }
    const author = this.currentAuthor();
    if (author?.hasEnded) return;
    if (!routes.ranks.has(author?.key)) routes.ranks.set(author?.key, routes.ranks.size);
    const entry: Entry = { route, author, rank: routes.ranks.get(author?.key) as number };
    const earlier = routes.entries.filter(
      ({ route: [, other], author: otherAuthor }) =>
        other.method === method && other.path === path && otherAuthor?.run !== author?.run,
    );
    const replaced = replacedBy(entry, earlier);
    if (replaced.length > 0) this.#drop((other) => replaced.includes(other));
    routes.entries.push(entry);
  }

  match(method: string, path: string): Result<Route> {
    const { first, last } = this.#pinned;
    const pinned = (routes: Routes): Match<Route>[] => matchIn(routes, method, path);
    return [[...pinned(first), ...this.matchUsers(method, path), ...pinned(last)]];
  }

  /** The matches among routes that are not pinned. Those of packages come first, as they loaded first. */
  matchUsers(method: string, path: string): Match<Route>[] {
    return this.#users
      .layers()
      .reverse()
      .flatMap((routes) => matchIn(routes, method, path, this.#wrap));
  }

  /** Adds routes that belong to no author or session, and run before or after all others. */
  pin(place: "first" | "last", add: () => void): void {
    this.#pinning = this.#pinned[place];
    add();
    this.#pinning = undefined;
  }

  forgetAuthor(key: string): void {
    this.#drop((entry) => entry.author?.key === key);
  }

  /** Removes every route that is not pinned. */
  reset(): void {
    this.#drop(() => true);
    this.#users().ranks.clear();
  }

  remove(routes: readonly RouterRoute[]): void {
    this.#drop((entry) => routes.includes(entry.route[1]));
  }

  #drop(unwanted: (entry: Entry) => boolean): void {
    const routes = this.#users();
    const kept = routes.entries.filter((entry) => !unwanted(entry));
    if (kept.length < routes.entries.length) routes.table = undefined;
    routes.entries = kept;
  }
}

function matchIn(
  routes: Routes,
  method: string,
  path: string,
  wrap?: (handler: H) => H,
): Match<Route>[] {
  if (routes.entries.length === 0) return [];
  routes.table ??= new RouteTable(
    routes.entries
      .toSorted((a, b) => a.rank - b.rank)
      .map(({ route: [handler, route] }) => {
        const run: Route = [wrap?.(handler) ?? handler, route];
        return [route.method, route.path, run] as const;
      }),
  );
  return routes.table.match(method, path);
}

/** Which of the entries from earlier runs, on the same method and path, a new one replaces. */
function replacedBy(entry: Entry, earlier: Entry[]): Entry[] {
  const forAllMethods = entry.route[1].method === "ALL";
  if (forAllMethods && isMiddleware(handlerOf(entry))) {
    const source = String(handlerOf(entry));
    return earlier.filter((old) => old.author?.anonymous && String(handlerOf(old)) === source);
  }
  const handlers = earlier.filter((old) => !isMiddleware(handlerOf(old)));
  if (forAllMethods) return handlers;
  // A handler takes its validators with it; middleware that a cell added alone stays.
  return earlier.filter((old) => handlers.some(({ author }) => author?.run === old.author?.run));
}
