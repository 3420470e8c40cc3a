import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, body } = await sharedNotebook();

const hostState = () =>
  body.evaluate(() => ({
    title: document.title.replace(/^\W+/, ""),
    address: location.href,
    entries: history.length,
    state: history.state?.htmx,
    hasShell: !!document.querySelector("#main .jp-Notebook, main > cellwire-cell, .cell_container"),
    base: document.baseURI,
    samePage: performance.timeOrigin,
  }));

test("the page's fetch and XHR stay native, and its own hx- attributes are left alone", async () => {
  await body.evaluate(() => {
    document.body.insertAdjacentHTML("beforeend", '<i id="hosts" hx-get="/x">x</i>');
  });
  await activated(await notebook.add(`<button hx-get="/x">Go</button>`));
  const page_ = await body.evaluate(() => ({
    fetch: String(fetch),
    xhr: String(XMLHttpRequest),
    socket: String(WebSocket),
    powered: document.querySelector("#hosts").hasAttribute("data-htmx-powered"),
  }));
  for (const name of ["fetch", "xhr", "socket"]) expect(page_[name]).toContain("[native code]");
  expect(page_.powered).toBe(false);
});

test.each([
  ["body as the target", `hx-target="body" hx-swap="outerHTML"`, {}, "answer"],
  ["the root as the target", `hx-target="closest div" hx-swap="outerHTML"`, {}, "answer"],
  ["a host element as the target", `hx-target="#main"`, {}, /"#main" matches nothing/],
  ["a host ancestor as the target", `hx-target="closest .jp-Cell"`, {}, /matches nothing/],
  ["HX-Retarget", "", { "HX-Retarget": ".jp-Notebook" }, /matches nothing/],
  ["hx-push-url", `hx-push-url="true"`, {}, "answer"],
  ["HX-Push-Url", "", { "HX-Push-Url": "/pushed" }, "answer"],
  ["HX-Redirect", "", { "HX-Redirect": "/landing" }, "landed"],
  ["HX-Location", "", { "HX-Location": "/landing" }, "landed"],
  [
    "HX-Redirect to another site",
    "",
    { "HX-Redirect": "http://127.0.0.1:9/" },
    /outside the kernel/,
  ],
])("%s stays inside the output", async (_name, attributes, headers, expected) => {
  const before = await hostState();
  const output = await notebook.add(`
    app.get("/landing", (c) => c.html("landed"));
    app.post("/try", (c) => c.html(\`<title>Taken</title><base href="/x/"><meta http-equiv="refresh" content="0;url=/gone">
      answer<div id="main" hx-swap-oob="true">oob</div><hx-partial hx-target=".jp-Notebook">partial</hx-partial>\`, 200, ${JSON.stringify(headers)}));
    <button hx-post="/try" ${attributes}>Try</button>`);
  await output.locator("button").click();
  await textOf(output.locator(".cellwire")).toMatch(expected);
  expect(await hostState()).toEqual(before);
});

test("HX-Refresh puts back the output, not the page", async () => {
  const before = await hostState();
  const output = await notebook.add(`
    app.post("/edit", (c) => c.html(<u hx-post="/refresh">Edited</u>));
    app.post("/refresh", (c) => c.body(null, 204, { "HX-Refresh": "true" }));
    <button hx-post="/edit" hx-swap="outerHTML">First</button>`);
  await output.locator("button").click();
  await output.locator("u").click();
  await textOf(output).toBe("First");
  expect(await hostState()).toEqual(before);
});

test.each(["", `hx-boost:inherited="true"`])(
  "links and forms replace their output %s",
  async (boost) => {
    const before = await hostState();
    const output = await notebook.add(`
    app.get("/form", (c) => c.html('<form ${boost} action="sent" method="post"><input name="q"></form>'));
    app.post("/sent", async (c) => c.html(<a href="#top">Got {(await c.req.parseBody()).q}</a>));
    html\`<div ${boost}><a href="/form">Open</a></div>\``);
    await (await activated(output)).locator("a").click();
    await output.locator("input").fill("it");
    await output.locator("input").press("Enter");
    await output.getByText("Got it").click();
    expect(await hostState()).toEqual(before);
  },
);

test("a link in an SVG, as Graphviz writes it, opens another site beside the page", async () => {
  const before = await hostState();
  const context = notebook.page.context();
  await context.route("https://example.invalid/", (route) => route.fulfill({ body: "Elsewhere" }));
  const output = await notebook.add(`app.get("/node", (c) => c.html("A node"));
    html\`<svg width="60" height="20"><a xlink:href="https://example.invalid/"><rect width="20" height="20" /></a>
      <a xlink:href="/node"><rect x="40" width="20" height="20" /></a></svg>\``);
  const shapes = (await activated(output)).locator("rect");
  const [opened] = await Promise.all([context.waitForEvent("page"), shapes.first().click()]);
  await textOf(opened.locator("body")).toBe("Elsewhere");
  await opened.close();
  await shapes.last().click();
  await textOf(output).toBe("A node");
  expect(await hostState()).toEqual(before);
});

test("keys in an output trigger no notebook shortcut, but the notebook can still be saved", async () => {
  const output = await notebook.add(
    `<div><input /><select><option>one</option><option>dd</option></select><button type="button">B</button></div>`,
  );
  await activated(output);
  const cells = () =>
    notebook.panel.evaluate(({ model }) => [...model.cells].map((cell) => cell.type));
  const before = await cells();
  await output.locator("input").pressSequentially("a dd b m 00 x");
  for (const key of ["d", "d"]) await output.locator("select").press(key);
  for (const key of ["a", "m", "x"]) await output.locator("button").press(key);
  expect(await output.locator("input").inputValue()).toBe("a dd b m 00 x");
  expect(await cells()).toEqual(before);
  await output.locator("button").press("Control+s");
  await expect
    .poll(() => readFileSync(join(lab.root, notebook.path), "utf8"))
    .toContain("<option>dd");
});

test("Enter makes a new line, and undo works, as on any page", async () => {
  const output = await activated(await notebook.add("<textarea />"));
  const field = output.locator("textarea");
  for (const key of ["a", "Enter", "b"]) await field.press(key);
  expect(await field.inputValue()).toBe("a\nb");
  await field.press("Control+z");
  expect(await field.inputValue()).not.toContain("b");
});

test("a scoped style reaches its own output alone, also when swapped in", async () => {
  const other = await notebook.add("<div><em>a</em><u>b</u></div>");
  const own = await notebook.add(`
    app.get("/styled", (c) => c.html("<style scoped>u { color: rgb(0, 0, 200) }</style>"));
    <div><style scoped>{"em { color: rgb(200, 0, 0) }"}</style><em>a</em><u>b</u><p hx-get="/styled" hx-trigger="load" /></div>`);
  const colours = (output) =>
    output.locator("em, u").evaluateAll((all) => all.map((node) => getComputedStyle(node).color));
  await expect.poll(() => colours(own)).toEqual(["rgb(200, 0, 0)", "rgb(0, 0, 200)"]);
  expect((await colours(other)).join()).not.toContain("200");
});

test("scripts in swapped-in content run once, and see this kernel's htmx", async () => {
  const output = await notebook.add(`
    app.get("/greeting", (c) => c.html("hello"));
    app.get("/script", (c) => c.html("<p id=spot></p><script>window.runs = (window.runs ?? 0) + 1; htmx.ajax('GET', '/greeting', '#spot')</script>"));
    <div hx-get="/script" hx-trigger="load" />`);
  await textOf(output).toBe("hello");
  expect(await body.evaluate(() => globalThis.runs)).toBe(1);
});

test("text with dollar signs stays text", async () => {
  const output = await notebook.add(`<p>{"from $5 to $6"}</p>`);
  const control = await notebook.add(
    `({ [Symbol.for("Jupyter.display")]: () => ({ "text/html": "<p>$x$</p>" }) })`,
  );
  await control.locator(has("renderers") ? "mjx-container" : "p").waitFor();
  expect(await output.locator("p").innerText()).toBe("from $5 to $6");
});
