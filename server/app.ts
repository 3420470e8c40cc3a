import type { Context, ErrorHandler, NotFoundHandler } from "hono";
import { Hono } from "hono";
import type { RouterRoute } from "hono/types";
import { findSession, perSession } from "../cells/host.js";
import { unlist } from "../display/unlisted.js";
import { answering, drawContent } from "./answer.js";
import type { App } from "./app-types.js";
import { failure, failureFrom } from "./failure.js";
import { ReplaceableRouter } from "./router.js";

/** The origin of every request, as in Hono's own `app.request`. Nothing listens there. */
export const ORIGIN = "http://localhost";
/** Routes of our own live here. */
export const RESERVED_PREFIX = "/_cellwire";

export const router = new ReplaceableRouter(answering);

/**
 * The kernel's Hono app. Running a cell again replaces the routes and middleware that it added.
 *
 * @example
 * app.post("/inc", (c) => c.html(`${++n}`));
 */
export const app = new Hono({ router }) as App;

/** All sessions import one `app`, so what Hono would keep in it is kept for each of them. */
const handlers = perSession((): { notFound?: NotFoundHandler; error?: ErrorHandler } => ({}));

function chosen<Name extends "notFound" | "error">(name: Name): ReturnType<typeof handlers>[Name] {
  return handlers.layers().find((layer) => layer[name])?.[name];
}

app.notFound((c) => (chosen("notFound") ?? missingRoute)(c));
app.notFound = (handler) => {
  handlers().notFound = handler;
  return app;
};
app.onError((error, c) => (chosen("error") ?? failedHandler)(error, c));
app.onError = (handler) => {
  handlers().error = handler;
  return app;
};
// `routes` is public, and `showRoutes` and `route` read it. Hono's own list would only ever grow.
Object.defineProperty(app, "routes", { get: () => router.routes });
unlist(app, "_basePath", "errorHandler");
router.pin("first", () => app.use(drawContent));

function isUsersRoute({ path }: RouterRoute): boolean {
  return path !== "/*" && !path.startsWith(RESERVED_PREFIX);
}

/** Whether a GET of `url` reaches a route for that path, only a catch-all such as `serveStatic`, or nothing. */
export function reachOf(url: URL): "route" | "catch-all" | "nothing" {
  // A real Request would make Node load all of fetch.
  const matches = router.matchUsers("GET", app.getPath({ url: url.href } as Request));
  if (matches.length === 0) return "nothing";
  return matches.some(([[, route]]) => isUsersRoute(route)) ? "route" : "catch-all";
}

function missingRoute(c: Context): Response {
  const routes = new Set(app.routes.filter(isUsersRoute).map((r) => `${r.method} ${r.path}`));
  const isListed = routes.size > 0 && !findSession()?.redact;
  const known = isListed ? `Routes:\n${[...routes].slice(0, 50).join("\n")}` : "";
  return failure(404, `No route answers ${c.req.method} ${c.req.path}`, known);
}

function failedHandler(error: Error, c: Context): Response {
  if (!("getResponse" in error) || typeof error.getResponse !== "function") {
    return failureFrom(error, c.req.raw);
  }
  // An HTTPException with a response of its own is the handler's chosen answer.
  const response: Response = error.getResponse();
  const answer = "res" in error && error.res ? response : failure(response.status, error.message);
  return c.newResponse(answer.body, answer);
}

export function resetApp(): void {
  router.reset();
  Object.assign(handlers(), { notFound: undefined, error: undefined });
}
