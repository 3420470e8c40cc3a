import type { Hono } from "hono";
import type { RouterRoute } from "hono/types";
import { perSession } from "../cells/host.js";
import { isObject } from "../display/values/reflect.js";
import { warnOfUnknown } from "../display/warn.js";
import { app, router } from "./app.js";
import { routesOf } from "./decorators.js";
import { answer, joinPath, type UrlParams, urlOf } from "./provider.js";

/** A control's routes are protected, and only its own `url` names them. */
type OwnRoute<Provider> = Provider extends { url(name: infer Name): string }
  ? Name & string
  : never;

export interface MountOptions {
  path?: string;
}

export interface Mount<Provider> {
  readonly path: string;
  /** The escaped URL of one of the provider's routes, by its member's name. */
  url(name: (keyof Provider & string) | OwnRoute<Provider>, params?: UrlParams): string;
  /** Removes the provider's routes, and those of providers nested in it. */
  unmount(): void;
}

interface Placement {
  path: string;
  routes: RouterRoute[];
}

/** Both are weak or small, so that routes dropped with their cell take their providers along. */
const mounts = perSession(() => ({
  placements: new WeakMap<object, Placement>(),
  byPath: new Map<string, WeakRef<RouterRoute[]>>(),
}));
const keptByRoute = new WeakMap<RouterRoute, RouterRoute[]>();
let mountCount = 0;

function isHono(value: object): value is Hono {
  return "fetch" in value && "routes" in value && Array.isArray(value.routes);
}

function isProvider(value: unknown): value is object {
  return isObject(value) && (isHono(value) || routesOf(value).length > 0);
}

/** Providers held in a provider's public fields are served under the fields' names. */
function addRoutes(provider: object, path: string, routes: RouterRoute[], seen: Set<object>): void {
  if (provider === app || seen.has(provider)) return;
  seen.add(provider);
  mounts().placements.set(provider, { path, routes });
  if (isHono(provider)) {
    routes.push(...routesAddedBy(() => app.route(path, provider)));
    return;
  }
  for (const spec of routesOf(provider)) {
    const added = routesAddedBy(() =>
      app.on(spec.method, joinPath(path, spec.path), (c) =>
        answer(provider, spec, c, c.req.param()),
      ),
    );
    routes.push(...added);
  }
  for (const [field, value] of Object.entries(provider)) {
    if (isProvider(value)) addRoutes(value, joinPath(path, field), routes, seen);
  }
}

function routesAddedBy(add: () => void): RouterRoute[] {
  const before = new Set(app.routes);
  add();
  return app.routes.filter((route) => !before.has(route));
}

function place(provider: object, path: string): Placement {
  const { byPath } = mounts();
  router.remove(byPath.get(path)?.deref() ?? []);
  const routes: RouterRoute[] = [];
  addRoutes(provider, path, routes, new Set());
  if (routes.length === 0) {
    throw new TypeError(
      "[cellwire] mount() found no routes. Give it a Hono app with routes, or an object whose " +
        "methods are decorated with @get(), @post() and the like.",
    );
  }
  for (const [usedPath, used] of byPath) if (!used.deref()) byPath.delete(usedPath);
  byPath.set(path, new WeakRef(routes));
  for (const route of routes) keptByRoute.set(route, routes);
  return { path, routes };
}

function currentPlacement(provider: object): Placement | undefined {
  const placement = mounts().placements.get(provider);
  return placement?.routes.some((route) => app.routes.includes(route)) ? placement : undefined;
}

/**
 * Serves a route provider or a Hono app, in place of whatever was mounted on that path. Without a
 * path it gets a prefix of its own, or keeps the one that it has.
 *
 * @example
 * const todos = mount(new Todos(), { path: "/todos" });
 * <button hx-post={todos.url("clear")}>Clear</button>
 */
export function mount<Provider extends object>(
  provider: Provider,
  options: MountOptions = {},
): Mount<Provider> {
  if (Object(provider) !== provider) {
    throw new TypeError(`[cellwire] mount() takes an object or a Hono app, not ${provider}.`);
  }
  warnOfUnknown("mount", options, ["path"]);
  const { path, routes } =
    options.path === undefined
      ? (currentPlacement(provider) ?? place(provider, `/mount-${++mountCount}`))
      : place(provider, joinPath("", options.path));
  return {
    path,
    url: (name, params = {}) => urlOf(provider, path, name, params),
    unmount: () => router.remove(routes.filter((route) => isUnder(route.path, path))),
  };
}

function isUnder(path: string, prefix: string): boolean {
  return `${path}/`.startsWith(joinPath(prefix, "").replace(/\/?$/, "/"));
}
