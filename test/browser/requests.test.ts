import { expect, test } from "vitest";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, body, ask, errorOf } = await sharedNotebook();

test("all five verbs carry their forms and queries", async () => {
  const output = await notebook.add(`
    app.all("/verb", async (c) => c.html(<>{c.req.method} {JSON.stringify({ ...c.req.query(), ...(await c.req.parseBody()) })}</>));
    <div>{["get", "post", "put", "patch", "delete"].map((verb) =>
      <form {...{ ["hx-" + verb]: "/verb?from=url" }} hx-target="find p"><input name="text" value="é&<b>" /><button>{verb}</button><p /></form>)}</div>`);
  for (const verb of ["GET", "POST", "PUT", "PATCH", "DELETE"]) {
    const form = output.locator("form", { hasText: verb });
    await form.locator("button").click();
    await textOf(form.locator("p")).toBe(`${verb} {"from":"url","text":"é&<b>"}`);
  }
});

test("HX headers travel both ways, and never carry Jupyter's address", async () => {
  const output = await notebook.add(`
    let headers;
    app.post("/headers", (c) => {
      headers = c.req.header();
      return c.html("moved", 200, { "HX-Retarget": "#elsewhere", "HX-Reswap": "beforeend", "HX-Trigger": '{"told":{"what":"news"}}' });
    });
    <div {...{ "hx-on:told": "this.querySelector('i').textContent = event.detail.what" }}>
      <button id="asker" hx-post="/headers" hx-headers='{"X-Mine":"yes"}'>Ask</button><p id="elsewhere">was </p><i /></div>`);
  await output.locator("button").click();
  await textOf(output.locator("i")).toBe("news");
  await textOf(output.locator("p")).toBe("was moved");
  expect(await ask("headers")).toMatchObject({
    "hx-request": "true",
    "hx-source": "button#asker",
    "hx-current-url": "http://localhost/",
    "x-mine": "yes",
  });
});

test("a selector looks in its own output first, then in the notebook", async () => {
  const other = await notebook.add(`<div><p class="twin">other</p><p id="far">far</p></div>`);
  const own = await notebook.add(`
    app.post("/oob", (c) => c.html(<>own swapped<p id="far" hx-swap-oob="true">far swapped</p></>));
    <div><p class="twin">own</p><button hx-post="/oob" hx-target=".twin">Go</button></div>`);
  await own.locator("button").click();
  await textOf(own.locator("p")).toBe("own swapped");
  expect(await other.locator("p").allInnerTexts()).toEqual(["other", "far swapped"]);
});

test("many requests in flight are each answered where they were asked", async () => {
  const output = await notebook.add(`
    const releases = [];
    app.get("/held/:n", (c) => new Promise((resolve) => {
      if (releases.push(() => resolve(c.html(c.req.param("n")))) === 40) for (const release of releases.reverse()) release();
    }));
    <div>{Array.from({ length: 40 }, (_, n) => <b hx-get={"/held/" + n} hx-trigger="load" />)}</div>`);
  await expect
    .poll(() => output.locator("b").allInnerTexts())
    .toEqual(Array.from({ length: 40 }, (_, n) => String(n)));
});

test("an abort and a timeout reach the handler's signal", async () => {
  const output = await notebook.add(`
    const aborted = [];
    app.get("/never/:name", (c) => new Promise((resolve) =>
      c.req.raw.signal.addEventListener("abort", () => { aborted.push(c.req.param("name")); resolve(c.html("stale")); })));
    <div><button id="slow" hx-get="/never/abort">Slow</button>
      <button id="timed" hx-get="/never/timeout" hx-config="timeout:200">Timed</button></div>`);
  await output.locator("#slow").click();
  await output.locator("#slow.htmx-request").dispatchEvent("htmx:abort");
  await output.locator("#timed").click();
  await textOf(output.locator("cellwire-error")).toBe("GET /never/timeout timed out");
  await expect.poll(() => ask("aborted")).toEqual(["abort", "timeout"]);
  expect(await output.locator("button").allInnerTexts()).toEqual(["Slow", "Timed"]);
});

test("a missing route and a throwing handler show at the element, which stays usable", async () => {
  const output = await notebook.add(`let broken = true;
app.post("/fragile", (c) => {
  if (broken) throw new RangeError("<b>not yet</b>");
  return c.html("mended");
});
<div><button hx-post="/fragile" hx-target="next">Try</button><p /><a hx-get="/nowhere">Lost</a></div>`);
  await output.locator("a").click();
  await textOf(output.locator("a + cellwire-error")).toBe("No route answers GET /nowhere");
  await output.locator("button").click();
  const problem = output.locator("button + cellwire-error");
  await errorOf(problem).toBe(
    `RangeError: <b>not yet</b>${notebook.lookUpErrors ? "" : " (POST /fragile)"}`,
  );
  if (!notebook.lookUpErrors) await problem.locator("summary").click();
  const stack = notebook.lookUpErrors
    ? lab.log().split("RangeError").at(-1)
    : await problem.locator("pre").innerText();
  expect(stack).toMatch(/\[\d+\]:3\b|line 3\b/);
  expect(stack).not.toMatch(/node_modules|dist/);
  await ask("broken = false");
  await output.locator("button").click();
  await textOf(output.locator("p")).toBe("mended");
  expect(await problem.count()).toBe(0);
});

test("cookies and redirects work, apart from the page's own", async () => {
  const output = await notebook.add(`
    import { getCookie, setCookie } from "hono/cookie";
    app.post("/login", (c) => { setCookie(c, "who", "Ada"); return c.redirect("/me", 303); });
    app.get("/me", (c) => c.html(getCookie(c, "who") + " " + Object.keys(getCookie(c))));
    <button hx-post="/login">Log in</button>`);
  await output.locator("button").click();
  await textOf(output).toBe("Ada who");
  expect(await body.evaluate(() => document.cookie)).not.toContain("Ada");
});

test("show displays a page's body, with its styles kept to itself", async () => {
  const output = await notebook.add(`
    app.get("/site/", (c) => c.html(<html><head><title>Mine</title><style>{"p { color: rgb(1, 2, 3) }"}</style></head>
      <body><p>Home</p><button hx-get="more" hx-target="previous p">More</button></body></html>));
    app.get("/site/more", (c) => c.html("Relative"));
    await show("/site/")`);
  await output.locator("button").click();
  await textOf(output.locator("p")).toBe("Relative");
  const coloured = await body
    .locator("p")
    .evaluateAll((all) => all.filter((p) => getComputedStyle(p).color === "rgb(1, 2, 3)").length);
  expect(coloured).toBe(1);
});

test("a cell can await a click, and what the route prints appears in its cell", async () => {
  const index = await notebook.append(`
    const answer = await new Promise((resolve) => {
      app.post("/choose", (c) => { console.log("in the route"); resolve("chosen"); return c.body(null, 204); });
      display(<button hx-post="/choose">Choose</button>);
    });
    console.log(answer);`);
  const done = notebook.run(index);
  await notebook.output(index).locator("button").click();
  await done;
  await textOf(notebook.output(index)).toMatch(/in the route\s+chosen/);
});

test("running a cell again replaces its routes and does not stack its middleware", async () => {
  const source = (word) => `
    app.use("/again", async (c, next) => { c.set("passes", (c.get("passes") ?? 0) + 1); await next(); });
    app.get("/again", (c) => c.html("${word} " + c.get("passes")));
    <p hx-get="/again" hx-trigger="load" />`;
  const output = await notebook.add(source("first"));
  await textOf(output).toBe("first 1");
  await notebook.setSource(-1, source("second"));
  await notebook.run(-1);
  await textOf(output).toBe("second 1");
});

test("an interrupt stops a route's busy loop, and the output goes on working", async () => {
  const output = await notebook.add(`
    app.post("/spin", (c) => { console.log("spinning"); while (true); });
    app.post("/fine", (c) => c.html("Fine"));
    <div><button hx-post="/spin">Spin</button><a hx-post="/fine">Ask</a></div>`);
  await (await activated(output)).locator("button").click();
  await textOf(output).toContain("spinning");
  await notebook.interrupt();
  await textOf(output.locator("cellwire-error")).toMatch(/interrupt/i);
  await output.locator("a").click();
  await textOf(output.locator("a")).toBe("Fine");
});
