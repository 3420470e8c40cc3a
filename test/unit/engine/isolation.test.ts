import { expect, test } from "vitest";
import { serve } from "./visitors.js";

const NAME = `import { app, cache, configure, display, formatters, mount, signal, view, visitor } from "cellwire";
  import { Slider } from "cellwire/controls"; const name = visitor().headers.get("name")`;

test("each visitor has their own variables, routes, cookies, settings and formatters", async () => {
  const { visit } = await serve([
    NAME,
    `let n = 0;
    app.post("/inc", (c) => { c.header("set-cookie", "who=" + name); return name + ++n });
    app.get("/cookie", (c) => c.req.header("cookie") ?? "none");
    if (name === "a") {
      app.get("/only", () => "only a").notFound((c) => c.text("a's 404", 404)).onError((_, c) => c.text("a's 500"));
      configure({ maxRequestBytes: 5 });
      formatters.register(URL, "text/plain", () => "a's URL");
      console.group();
    }
    app.get("/fail", () => { throw new Error("failed") });
    await new Promise((resolve) => setTimeout(resolve, 5));
    console.log(app.routes.length);
    new URL("http://x")`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect(a.texts()).toEqual(["  4", "a's URL"]);
  expect(b.texts()).toEqual(["3", expect.stringContaining("http://x")]);
  await a.ask("POST", "/inc");
  expect((await a.ask("POST", "/inc")).text).toBe("a2");
  expect([await a.get("/cookie"), await b.get("/cookie")]).toEqual(["who=a", "none"]);
  expect((await a.ask("POST", "/inc", { long: "text" })).status).toBe(413);
  expect((await b.ask("POST", "/inc", { long: "text" })).text).toBe("b1");
  expect([await a.get("/only"), await a.get("/no"), await a.get("/fail")]).toEqual([
    "only a",
    "a's 404",
    "a's 500",
  ]);
  expect(await b.get("/only")).toContain("No route answers");
  expect(await b.get("/fail")).toContain("Error: failed");
});

test("a visitor cannot reach another's controls, handlers or views", async () => {
  const { visit } = await serve([
    NAME,
    `const slider = new Slider(); let clicks = 0; app.get("/state", () => slider.value + " " + clicks);
    <div>{slider}<button onClick={() => clicks++}>Go</button>{view(() => <p>secret of {name}</p>)}</div>`,
  ]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect(a.urls()).toHaveLength(2);
  for (const [, view] of a.html().matchAll(/data-cellwire-view="(\w+)"/g))
    b.link.send({ type: "watch", view, version: 0 });
  for (const url of a.urls()) expect((await b.ask("POST", url, { value: 7 })).status).toBe(410);
  expect(await a.get("/state")).toBe("0 0");
  for (const url of a.urls()) await a.ask("POST", url, { value: 7 });
  expect([await a.get("/state"), await b.get("/state")]).toEqual(["7 1", "0 0"]);
  expect(b.messages.filter(({ type }) => type === "patch")).toEqual([]);
});

test("packages are shared, and what they register serves every visitor", async () => {
  const files = {
    "node_modules/plugin/package.json": `{ "type": "module", "main": "index.js" }`,
    "node_modules/plugin/index.js": `import { app, formatters } from "cellwire"; let n = 0; export const next = () => ++n;
      app.get("/plugin", (c) => c.text("plugged")); export class Thing {}; formatters.register(Thing, "text/plain", () => "thing")`,
  };
  const { visit } = await serve(
    [`import { next, Thing } from "plugin"; next()`, "new Thing()"],
    files,
  );
  const a = await visit();
  a.session.end();
  const b = await visit();
  expect([a.texts(), b.texts()]).toEqual([
    ["1", "thing"],
    ["2", "thing"],
  ]);
  expect(await b.get("/plugin")).toBe("plugged");
});

test("cache computes once for all, outlives the first visitor, and keeps no failure", async () => {
  const { visit, log } = await serve([
    NAME,
    `const shared = await cache("k", async () => {
      console.log("computing for", visitor());
      if (name === "unlucky") throw new Error("no luck");
      const made = { by: name, ticks: 0 };
      setInterval(() => made.ticks++, 1);
      await new Promise((resolve) => setTimeout(resolve, 5));
      return made;
    });
    app.get("/ticks", () => shared.ticks);
    console.log(shared.by)`,
  ]);
  expect((await visit({ name: "unlucky" })).texts()).toEqual(["no luck"]);
  const [a, b] = await Promise.all([visit({ name: "a" }), visit({ name: "b" })]);
  expect([a.texts(), b.texts()]).toEqual([["a"], ["a"]]);
  expect(log).toEqual(["computing for undefined\n", "computing for undefined\n"]);
  a.session.end();
  const ticks = Number(await b.get("/ticks"));
  await expect.poll(async () => Number(await b.get("/ticks"))).toBeGreaterThan(ticks);
});
