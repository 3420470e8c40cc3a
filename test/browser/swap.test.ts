import { expect, test } from "vitest";
import { activated, sharedNotebook, textOf } from "./shared.js";

const { notebook, body, errorOf } = await sharedNotebook();

test("swaps from the cell that makes the first output arrive once, in order", async () => {
  const output = await notebook.add(`
    display(<ol id="steps" />);
    const Late = async () => { await new Promise((resolve) => setTimeout(resolve, 50)); return <li>2</li>; };
    swap("#steps", <li>1</li>, { style: "beforeend" });
    swap("#steps", <Late />, { style: "beforeend" });
    await swap("#steps", "<li>3</li>", { style: "beforeend" });`);
  expect(await output.locator("li").allInnerTexts()).toEqual(["1", "2", "3"]);
});

test.each([
  ["innerHTML", "<p><i>new</i></p>"],
  ["outerHTML", "<i>new</i>"],
  ["beforebegin", "<i>new</i><p>old</p>"],
  ["afterbegin", "<p><i>new</i>old</p>"],
  ["beforeend", "<p>old<i>new</i></p>"],
  ["afterend", "<p>old</p><i>new</i>"],
  ["textContent", "<p>new</p>"],
  ["innerMorph", "<p><i>new</i></p>"],
  ["outerMorph", "<i>new</i>"],
  ["delete", ""],
  ["none", "<p>old</p>"],
])("the style %s", async (style, expected) => {
  const output = await notebook.add(
    `display(<section><p>old</p></section>); await swap("section p", <i>new</i>, { style: "${style}" })`,
  );
  const html = await output.locator("section").innerHTML();
  expect(html.replace(/ class="[^"]*"/g, "")).toBe(expected);
});

test("a morph keeps what was typed; select, delays and scrolling apply", async () => {
  const output = await notebook.add(
    `<div><div id="form"><input /><b>old</b></div><div id="box" style="height:30px;overflow:auto" /></div>`,
  );
  await output.locator("input").fill("typed");
  await notebook.add(`await swap("#form", <><input /><b>new</b></>, { style: "innerMorph" })`);
  expect(await output.locator("input").inputValue()).toBe("typed");
  await textOf(output.locator("b")).toBe("new");

  const started = notebook.add(`await swap("#box", '<p style="height:300px">kept</p><u>dropped</u>',
    { select: "p", scroll: "bottom", swapDelay: 1000, settleDelay: 10 })`);
  await output.locator("#box.htmx-swapping").waitFor();
  await started;
  await textOf(output.locator("#box")).toBe("kept");
  expect(await output.locator("#box").evaluate((box) => box.scrollTop)).toBeGreaterThan(200);
});

test("shapes swapped into an SVG are drawn, and HTML in a foreignObject stays HTML", async () => {
  const output = await notebook.add(`
    display(<svg id="plot"><g id="old" /><g id="far" /><foreignObject id="note" /></svg>);
    await swap("#plot", '<rect width="1" height="1"/><rect width="2" height="1"/>', { style: "afterbegin" });
    await swap("#old", <circle r="2"><title>tip</title></circle>, { style: "outerHTML" });
    await swap("#note", <><p>text</p><g id="far" hx-swap-oob="true"><circle r="3" /></g></>);`);
  const widths = await output
    .locator("#plot > :not(#note)")
    .evaluateAll((shapes) => shapes.map((shape) => (shape as SVGGraphicsElement).getBBox().width));
  expect(widths).toEqual([1, 2, 4, 6]);
  expect(await output.locator("circle > title").textContent()).toBe("tip");
  expect(await output.locator("#note p").evaluate((p) => p instanceof HTMLElement)).toBe(true);
});

test("the results of swaps that arrive together leave together", async () => {
  const output = await activated(await notebook.add(`<ol id="together" hidden />`));
  const traffic = await notebook.recordTraffic();
  await notebook.add(`await Promise.all(Array.from({ length: 300 }, (_, n) =>
    swap("#together", <li>{n}</li>, { style: "beforeend" }))); undefined`);
  expect(await output.locator("li").count()).toBe(300);
  expect((await traffic()).sent).toBeLessThan(150);
});

test("a handle is a target, and every view of it changes", async () => {
  const output = await notebook.add(`
    const handle = display(<p>one</p>); handle.display(<p>two</p>);
    await swap(handle, <i>added</i>, { style: "beforeend" });`);
  expect(await output.locator(".cellwire i").count()).toBe(2);
});

test("a swap from a route looks in the output that asked", async () => {
  await notebook.add(
    `app.post("/mark", async (c) => { await swap(".slot", "marked"); return c.body(null, 204); });`,
  );
  const cell = `<div><span class="slot">empty</span><button hx-post="/mark">Mark</button></div>`;
  const [first, second] = [await notebook.add(cell), await notebook.add(cell)];
  await second.locator("button").click();
  await textOf(second.locator("span")).toBe("marked");
  await textOf(first.locator("span")).toBe("empty");
});

test.each([
  [`swap("#absent", "x")`, /"#absent" matches nothing/],
  [`swap(".jp-Notebook", "x")`, /matches nothing/],
  [`swap("##", "x")`, /not a valid selector/],
  [`swap("p", "x", { style: "inside" })`, /"inside" is not a swap style/],
  [`bridge.loadScript("/no/such.js")`, /Could not load \/no\/such.js/],
])("%s is a clear error", async (call, message) => {
  await errorOf(await notebook.add(`await ${call}`)).toMatch(message);
});

test("bridge triggers events, asks routes, changes classes and removes", async () => {
  const output = await notebook.add(`
    app.post("/shout", async (c) => { await bridge.addClass("#a", "asked"); return c.html((await c.req.parseBody()).word + "!"); });
    display(<ul><li id="a" class="on old" /><li id="b" {...{ "hx-on:ping": "this.textContent = event.detail.n" }} /><li class="gone" /><li class="gone" /></ul>);
    await bridge.trigger("#b", "ping", { n: 7 });
    await bridge.ajax("POST", "/shout", { target: "#a", values: { word: "hey" } });
    await bridge.takeClass("#b", "on");
    await bridge.removeClass("#a", "old");
    await bridge.toggleClass("#b", "lit");
    await bridge.remove(".gone");`);
  const items = await output
    .locator("li")
    .evaluateAll((all) => all.map((li) => [li.className, li.textContent]));
  expect(items).toEqual([
    ["asked", "hey!"],
    ["on lit", "7"],
  ]);
});

test("scripts, modules and styles load once each, and again after a reload", async () => {
  await notebook.add(`
    app.get("/lib.js", (c) => c.text("(window.loads ??= []).push('script')"));
    for (let times = 0; times < 2; times++) {
      await bridge.loadScript("/lib.js");
      await bridge.loadModule({ text: "export {}; window.loads.push('module')" });
      await bridge.loadStyle({ text: ":root { --loaded: yes }" });
    }`);
  const state = () =>
    body.evaluate(() => [
      globalThis.loads,
      getComputedStyle(document.body).getPropertyValue("--loaded"),
    ]);
  expect(await state()).toEqual([["script", "module"], "yes"]);
  await notebook.reload();
  await expect.poll(state).toEqual([["script", "module"], "yes"]);
});

test("an interval that swaps stops when its cell is edited and run again", async () => {
  const ticks = await notebook.add(`<p id="ticks" />`);
  const clock = (mark: string) =>
    `void setInterval(() => swap("#ticks", "${mark}", { style: "beforeend" }), 50)`;
  const index = await notebook.append(clock("a"));
  await notebook.run(index);
  await textOf(ticks).toContain("aa");
  await notebook.setSource(index, clock("b"));
  await notebook.run(index);
  await textOf(ticks).toMatch(/^a+b{5,}$/);
  await notebook.setSource(index, "undefined");
  await notebook.run(index);
});
