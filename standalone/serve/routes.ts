/** Everything that the server answers over HTTP. No route reads a file that a request names. */
import { basename } from "node:path";
import type { HttpBindings } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { OWN_PATH } from "../../widget/protocol/web.js";
import { type Addresses, isHttps } from "./addresses.js";
import { accepts, KEEP_FOR_EVER } from "./assets.js";
import { type Catalog, HEALTH_PATH } from "./catalog.js";
import { type BrowserCookie, unguessable, withoutOurCookies } from "./cookies.js";
import { PAGES_PER_VISITOR } from "./limits.js";
import { log } from "./log.js";
import { type Site, writeNotebookPage } from "./notebook-page.js";
import { PageStream } from "./page-stream.js";
import type { Password } from "./password.js";
import { indexPage, messagePage, passwordPage } from "./small-pages.js";
import type { Visit } from "./visit.js";
import type { Visits } from "./visits.js";

type Env = { Bindings: HttpBindings };

export interface ServerParts extends Site {
  addresses: Addresses;
  catalog: Catalog;
  cookie: BrowserCookie;
  password: Password | undefined;
  visits: Visits;
  stopping: AbortSignal;
}

const HEADERS = {
  "cache-control": "no-store",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "SAMEORIGIN",
};
const UNKNOWN_HOST =
  "This server does not answer to that host name. If it should, add the name to CELLWIRE_HOSTS.";

/** Why a page may not connect to a visit now, as a status. */
export function refusalOf(
  visit: Visit | undefined,
  parts: ServerParts,
): 404 | 429 | 503 | undefined {
  if (!visit) return 404;
  if (parts.stopping.aborted || !parts.visits.hasRoomFor(visit)) return 503;
  return visit.sockets.size >= PAGES_PER_VISITOR || visit.parts.allowance.isSpent ? 429 : undefined;
}

async function openNotebook(c: Context<Env>, name: string, parts: ServerParts): Promise<Response> {
  const { catalog, cookie, visits } = parts;
  const app = await catalog.open(name);
  if (!app) return c.notFound();
  if (c.req.method === "HEAD") return c.html("");
  // Another site may link to a notebook, but not run it as an image or by fetch.
  if (
    c.req.header("sec-fetch-site") === "cross-site" &&
    c.req.header("sec-fetch-dest") !== "document"
  )
    return c.text("Open this address as a page.", 403);
  const { incoming, outgoing } = c.env;
  const url = new URL(c.req.url);
  if (isHttps(incoming)) url.protocol = "https:";
  const owner = cookie.read(incoming) ?? unguessable();
  // With another query, `visitor()` is another, and so is the session.
  const address = `${name}/${url.search}`;
  let visit = visits.resume(owner, address);
  if (parts.stopping.aborted || !visits.hasRoomFor(visit)) {
    const why = parts.stopping.aborted ? "is stopping" : "has as many visitors as it can take";
    const page = messagePage("Try again soon", `The server ${why}.`);
    return c.html(page, 503, { "retry-after": "10", refresh: "10" });
  }
  const request = { url: url.href, headers: withoutOurCookies(c.req.raw.headers) };
  visit ??= visits.begin(owner, address, app, request);
  outgoing.setHeader("set-cookie", cookie.header(owner, incoming));
  const page = new PageStream(outgoing, accepts(c.req.header("accept-encoding"), "gzip"));
  // A tab that reloads has kept its own, and its old socket may be the reason for the reload.
  const isReload = /max-age=0|no-cache/.test(c.req.header("cache-control") ?? "");
  const saved = isReload ? undefined : visit.savedOutputs();
  writeNotebookPage(page, visit, parts, saved).catch((error: Error) => {
    log(String(error.stack));
    outgoing.destroy();
  });
  return RESPONSE_ALREADY_SENT;
}

async function signIn(c: Context<Env>, parts: ServerParts): Promise<Response> {
  const { addresses, base, cookie, password } = parts;
  const { incoming } = c.env;
  if (!password) return c.notFound();
  if (!addresses.allowsOrigin(incoming)) return c.text("That form is another site's.", 403);
  const form = new URLSearchParams(await c.req.text());
  const given = form.get("next") ?? "";
  const next = given.startsWith(base) && /^\/(?![/\\])[!-~]*$/.test(given) ? given : base;
  const sender = addresses.senderOf(incoming);
  const verdict = password.check(form.get("password") ?? "", sender);
  if (verdict === "wrong") {
    log(`A wrong password came from ${JSON.stringify(sender)}`);
    return c.html(passwordPage(base, next, "That is not the password."), 401);
  }
  if (verdict !== "right") {
    const page = passwordPage(base, next, `Too many tries. Wait ${verdict.seconds} s.`);
    return c.html(page, 429, { "retry-after": String(verdict.seconds) });
  }
  c.header("set-cookie", cookie.header(cookie.read(incoming) ?? unguessable(), incoming));
  return c.redirect(next, 303);
}

export function createRoutes(parts: ServerParts): Hono<Env> {
  const { addresses, assets, base, catalog, cookie, password, stopping, visits } = parts;
  const own = base + OWN_PATH;
  const app = new Hono<Env>();
  app.notFound((c) => c.html(messagePage("Not found", "There is nothing at this address."), 404));
  app.onError((error, c) => {
    if (error instanceof HTTPException) return error.getResponse();
    const id = unguessable().slice(0, 8);
    log(`Error ${id}: ${error.stack}`);
    return c.html(messagePage("Something went wrong", `The server's log has it as ${id}.`), 500);
  });
  app.use((c, next) => {
    for (const [name, value] of Object.entries(HEADERS)) c.env.outgoing.setHeader(name, value);
    return next();
  });
  // Before the checks: a load balancer has no password, and asks by any name.
  app.get(base + HEALTH_PATH, (c) =>
    stopping.aborted
      ? c.json({ status: "stopping" }, 503)
      : c.json({ status: "ok", ...(password ? {} : visits.counts) }),
  );
  app.use(async (c, next) =>
    addresses.allowsHost(c.env.incoming) ? next() : c.text(UNKNOWN_HOST, 403),
  );
  if (base !== "/") app.get(base.slice(0, -1), (c) => c.redirect(base + new URL(c.req.url).search));
  app.post(`${own}/sign-in`, bodyLimit({ maxSize: 16_384 }), (c) => signIn(c, parts));
  app.use(async (c, next) => {
    if (!password || cookie.read(c.env.incoming)) return next();
    const { pathname, search } = new URL(c.req.url);
    return c.html(passwordPage(base, pathname + search), 401);
  });

  app.get(`${own}/${assets.mainPath}`, (c) => assets.mainScript(c.req.header("accept-encoding")));
  app.get(`${own}/images/:hash`, (c) => {
    const image = catalog.image(c.req.param("hash") ?? "");
    if (!image) return c.notFound();
    return c.body(image.bytes as Uint8Array<ArrayBuffer>, 200, {
      "content-type": image.type,
      "cache-control": `private, ${KEEP_FOR_EVER}`,
      // An SVG that is opened by itself could run scripts.
      "content-security-policy": "sandbox",
    });
  });
  // A browser is not told why a WebSocket was refused, so the page asks here.
  app.get(`${own}/visits/:id`, (c) => {
    const visit = visits.find(c.req.param("id"), cookie.read(c.env.incoming));
    return c.body(null, refusalOf(visit, parts) ?? 204);
  });
  app.get(base, (c) =>
    catalog.only
      ? openNotebook(c, "", parts)
      : c.html(indexPage(basename(catalog.folder), catalog.list(), base)),
  );
  app.get(`${base}:name`, (c) => openNotebook(c, c.req.param("name") ?? "", parts));
  return app;
}
