/**
 * What we use of Hono that its types declare and its manual does not describe. Each title names the
 * file to change if an upgrade of Hono fails the test.
 */
import { Hono } from "hono";
import { raw } from "hono/html";
import { Fragment } from "hono/jsx";
import { jsx } from "hono/jsx/jsx-runtime";
import { findTargetHandler, isMiddleware } from "hono/utils/handler";
import { HtmlEscapedCallbackPhase, resolveCallback } from "hono/utils/html";
import { expect, test } from "vitest";

test("server/app.ts: Hono never assigns an app's routes, and route() reads them", async () => {
  const routes = new Hono().get("/listed", (c) => c.text("listed")).routes;
  const app = Object.defineProperty(new Hono(), "routes", { get: () => [...routes] });
  app.route(
    "/sub",
    new Hono().get("/a", (c) => c.text("a")),
  );
  expect(await (await app.request("/sub/a")).text()).toBe("a");
  expect(await (await new Hono().route("/", app).request("/listed")).text()).toBe("listed");
});

test("server/router.ts: a router is given each handler with its route", () => {
  const added = [];
  const router = { name: "spy", add: (...given) => added.push(given), match: () => [[]] };
  const handler = (c) => c.text("a");
  new Hono({ router }).get("/a", handler);
  expect(added).toMatchObject([["GET", "/a", [handler, { method: "GET", path: "/a", handler }]]]);
});

test("server/router.ts: findTargetHandler unwraps the handlers of a sub-app with an onError", () => {
  const [middleware, handler] = [(_, next) => next(), (c) => c.text("a")];
  const sub = new Hono().use(middleware).get("/", handler).onError(handler);
  const found = new Hono().route("/", sub).routes.map((route) => findTargetHandler(route.handler));
  expect(found).toEqual([middleware, handler]);
  expect(found.map(isMiddleware)).toEqual([true, false]);
});

test("display/content/elements.ts: an element is written by its own toStringToBuffer", () => {
  const child = jsx("b", {});
  child.toStringToBuffer = (buffer) => {
    buffer[0] += "replaced";
  };
  const places = [
    child,
    jsx("p", { children: [child] }),
    jsx(() => child, {}),
    Fragment({ children: [child] }),
  ];
  expect(places.map(String)).toEqual(["replaced", "<p>replaced</p>", "replaced", "replaced"]);
});

test("display/content/elements.ts: an element keeps its tag, props, key and children", () => {
  expect(jsx("p", { id: "a", children: "text" }, "key")).toMatchObject({
    tag: "p",
    props: { id: "a", children: "text" },
    key: "key",
    children: ["text"],
  });
  expect(Fragment({}).tag).toBe("");
  expect(jsx("input", {}).tag).toBe(jsx("input", {}).tag);
});

test("display/markup.ts: isEscaped marks HTML, and resolveCallback completes it", async () => {
  const own = { isEscaped: true, toString: () => "<b></b>" };
  expect(String(jsx("p", { children: own }))).toBe("<p><b></b></p>");
  const fill = async ({ buffer }) => {
    buffer[0] = "filled";
    return "";
  };
  const pending = raw("pending", [fill]);
  expect(pending).toMatchObject({ isEscaped: true, callbacks: [fill] });
  const phase = HtmlEscapedCallbackPhase.Stringify;
  expect(String(await resolveCallback(pending, phase, false, {}))).toBe("filled");
});
