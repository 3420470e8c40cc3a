import { app } from "cellwire";
import { createTestHost } from "cellwire/testing";
import fc from "fast-check";
import { Hono } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { HTTPException } from "hono/http-exception";
import { validator } from "hono/validator";
import { afterEach, beforeEach, expect, test } from "vitest";

let host: ReturnType<typeof createTestHost>;
beforeEach(() => {
  host = createTestHost();
});
afterEach(() => host.close());

const text = async (url, method = "GET", values = {}) =>
  (await host.request(method, url, values)).text();
const says = (words) => (c) => c.text(words);

test("routes can be added after requests were served", async () => {
  await host.run(() => app.get("/a", says("a")));
  expect(await text("/a")).toBe("a");
  await host.run(() => app.get("/b/:name", (c) => c.text(c.req.param("name"))));
  expect(await text("/b/%C3%A9")).toBe("é");
});

test("a cell that runs again loses the routes that it no longer adds", async () => {
  await host.run(() => app.get("/old", says("old")), { id: "cell" });
  await host.run(() => app.get("/new", says("new")), { id: "cell" });
  expect(await text("/old")).toBe("No route answers GET /old\nRoutes:\nGET /new");
});

test("a later cell replaces a route, with its validator", async () => {
  const refuse = validator("query", (_, c) => c.text("refused", 400));
  await host.run(() => app.get("/x", refuse, says("first")));
  expect(await text("/x")).toBe("refused");
  await host.run(() => app.get("/x", says("second")));
  expect(await text("/x")).toBe("second");
});

test("middleware that is run again keeps its place before later routes", async () => {
  const wrap = (mark) => () =>
    app.use(async (c, next) => {
      await next();
      c.res = new Response(`${mark}(${await c.res.text()})`);
    });
  await host.run(wrap("one"), { id: "middleware" });
  await host.run(() => app.get("/x", says("x")));
  await host.run(wrap("two"), { id: "middleware" });
  expect(await text("/x")).toBe("two(x)");
});

test("sub-apps are replaced like any other route", async () => {
  for (const words of ["first", "second"]) {
    await host.run(() => app.route("/sub", new Hono().get("/x", says(words))), { id: "cell" });
  }
  expect(await text("/sub/x")).toBe("second");
});

test("cookies follow their paths and expire", async () => {
  app.get("/set", (c) => {
    setCookie(c, "all", "1");
    setCookie(c, "some", "2", { path: "/in" });
    return c.redirect("/in/show");
  });
  app.get("/unset", (c) => c.text(deleteCookie(c, "all")));
  app.get("*", (c) => c.json(getCookie(c)));
  expect(await text("/set")).toBe('{"some":"2","all":"1"}');
  expect(await text("/inside")).toBe('{"all":"1"}');
  await text("/unset");
  expect(await text("/inside")).toBe("{}");
});

test("a 307 keeps the method and body; a 303 drops them", async () => {
  app.post("/:status{30\\d}", (c) => c.redirect("/end", Number(c.req.param("status"))));
  app.all("/end", async (c) => c.text(`${c.req.method} ${await c.req.text()}`));
  expect(await text("/307", "POST", { a: 1 })).toBe("POST a=1");
  expect(await text("/303", "POST", { a: 1 })).toBe("GET ");
});

const thrower = (value) => () => {
  throw value;
};

test.each([
  [(c) => c.redirect("/x"), 508, /redirects more than 20 times/],
  [(c) => c.redirect("https://example.invalid/"), 502, /outside the kernel/],
  [() => Math.max, 500, /max.* cannot be drawn/],
  [thrower(new RangeError("too far")), 500, /^RangeError: too far \(GET \/x\)/],
  [thrower("a string"), 500, /^a string \(GET \/x\)/],
  [thrower(new HTTPException(403, { message: "Not yours" })), 403, /^Not yours$/],
])("a failing handler gives a readable answer (%#)", async (handler, status, message) => {
  app.get("/x", handler);
  const response = await host.request("GET", "/x");
  expect([response.status, await response.text()]).toEqual([
    status,
    expect.stringMatching(message),
  ]);
});

test("a wildcard can stand inside a segment", async () => {
  app.get("/files/*.png", says("picture"));
  expect(await text("/files/a.png")).toBe("picture");
});

test("routes match as in new Hono()", async () => {
  const pathOf = (...segments) =>
    fc.array(fc.constantFrom(...segments), { maxLength: 3 }).map((all) => `/${all.join("/")}`);
  const route = fc.tuple(
    fc.constantFrom("GET", "POST", "ALL"),
    pathOf("a", "b", "*", "*.png", "a*", ":x", ":y?", ":n{\\d+}", ":rest{.+}", ""),
  );
  const request = fc.tuple(
    fc.constantFrom("GET", "POST"),
    pathOf("a", "b", "ab", "a.png", "12", "%C3%A9", ""),
  );
  const answerOf = async (hono, method, path) => {
    const response = await hono.request(path, { method });
    return response.headers.get("seen");
  };
  const routes = fc.uniqueArray(route, { maxLength: 4, selector: String });
  await fc.assert(
    fc.asyncProperty(routes, fc.array(request, { minLength: 8 }), async (routes, requests) => {
      const plain = new Hono();
      const add = (hono) => {
        for (const [index, [method, path]] of routes.entries()) {
          hono.on(method, path, async (c, next) => {
            const params = encodeURI(JSON.stringify(c.req.param()));
            await next();
            c.header("seen", `${index}${params}`, { append: true });
          });
        }
      };
      add(plain);
      await host.run(() => add(app), { id: "routes" });
      for (const [method, path] of requests) {
        expect(await answerOf(app, method, path)).toBe(await answerOf(plain, method, path));
      }
    }),
    { seed: 11, numRuns: 300 },
  );
});

test("sub-apps with their own onError keep their different middleware", async () => {
  const mark = (middleware) => new Hono().use(middleware).onError(says("failed"));
  await host.run(() =>
    app.route(
      "/",
      mark((c, next) => (c.req.query("a") ? c.text("a") : next())),
    ),
  );
  await host.run(() =>
    app.route(
      "/",
      mark((c, next) => (c.req.query("b") ? c.text("b") : next())),
    ),
  );
  expect([await text("/?a=1"), await text("/?b=1")]).toEqual(["a", "b"]);
});

test("app.routes lists the routes that are in force", async () => {
  await host.run(() => app.get("/old", says("old")), { id: "cell" });
  await host.run(() => app.basePath("/api").get("/new", says("new")), { id: "cell" });
  const gets = app.routes.filter(({ method }) => method === "GET");
  expect(gets.map(({ path }) => path)).toEqual(["/api/new"]);
});
