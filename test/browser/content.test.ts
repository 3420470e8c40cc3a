import { expect, onTestFinished, test } from "vitest";
import { has } from "./exceptions.js";
import { activated, MATH, savedHtml, sharedNotebook, textOf } from "./shared.js";

const { notebook, page, ask, errorOf } = await sharedNotebook();
await notebook.add(`import { json, latex, markdown } from "cellwire";
  import { widget } from "cellwire/anywidget";
  import { Row, Tabs } from "cellwire/controls";`);
const add = async (source: string) => activated(await notebook.add(source));

test("quick clicks all count, and a bare signal follows", async () => {
  const output = await add(`const n = signal(0);
    <div><button onClick={() => n.value++}>Add</button> <b>{n}</b> <progress value={n} max={9} /></div>`);
  await output.locator("button").evaluate((button: HTMLElement) => {
    for (let count = 0; count < 5; count++) button.click();
  });
  await textOf(output.locator("b")).toBe("5");
  await expect.poll(() => output.locator("progress").getAttribute("value")).toBe("5");
});

test("handlers get a field's value, a key, a tick, a file and a form's data, in order", async () => {
  const output = await add(`const seen = [];
    <form onSubmit={({ values }) => seen.push(values)}>
      <input name="who" required onInput={(e) => seen.push(e.target.value)} onKeyDown={(e) => e.key === "Escape" && seen.push(e.key)} />
      <input type="checkbox" name="ok" onChange={({ checked }) => seen.push(checked)} />
      <input type="file" onChange={async ({ files }) => seen.push(await files[0].text())} />
      <button onClick={() => seen.push("click")}>Save</button>
    </form>`);
  await output.locator("[name=who]").pressSequentially("Ada");
  await page.keyboard.press("Escape");
  await output.locator("[name=ok]").check();
  await output.locator("button").click();
  const expected = ["A", "Ad", "Ada", "Escape", true, "click", { who: "Ada", ok: "on" }];
  await expect.poll(() => ask("seen")).toEqual(expected);
  const file = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("words") };
  await output.locator("[type=file]").setInputFiles(file);
  await expect.poll(() => ask("seen.at(-1)")).toBe("words");
});

test("a form's action is given its data, with what React's names put in the fields", async () => {
  const output = await add(`const submitted = [];
    <form action={(data) => submitted.push(Object.fromEntries(data))} hx-vals={{ id: 7 }}>
      <input name="who" defaultValue="Ada" readOnly={false} /> <textarea name="note" value="Hi" />
      <button>Save</button>
    </form>`);
  await output.locator("input").fill("Grace");
  await output.locator("button").click();
  await expect.poll(() => ask("submitted")).toEqual([{ who: "Grace", note: "Hi", id: "7" }]);
});

test("rows without keys can be typed in, and a double click removes one", async () => {
  const output =
    await add(`const rows = signal([{ name: signal("a") }, { name: signal("b") }, { name: signal("c") }]);
    view(() => <ul>{rows.value.map((row) => <li>
      <input value={row.name} onInput={({ value }) => (row.name.value = value)} /> <b>{row.name}</b>
      <button onClick={() => (rows.value = rows.value.filter((other) => other !== row))}>x</button>
    </li>)}</ul>)`);
  await output.locator("input").nth(1).press("End");
  await page.keyboard.type("ravo", { delay: 30 });
  await expect.poll(() => output.locator("b").allInnerTexts()).toEqual(["a", "bravo", "c"]);
  await output
    .locator("button")
    .first()
    .evaluate((button: HTMLElement) => [button.click(), button.click()]);
  await expect.poll(() => output.locator("b").allInnerTexts()).toEqual(["bravo", "c"]);
  await output.locator("button").first().click();
  await expect.poll(() => output.locator("b").allInnerTexts()).toEqual(["c"]);
});

test("handlers work in answers and swaps, beside a request, and show their errors", async () => {
  const output = await add(`const calls = [];
    app.get("/more", () => <a href="/nowhere" onClick={() => calls.push("answer")}>more</a>);
    display(<div><button hx-get="/more" hx-target="next p" onClick={() => calls.push("both")}>Get</button><p /><div id="slot" /></div>);
    await swap("#slot", [markdown("**bold**"), <u onClick={() => { throw new Error("No luck"); }}>fail</u>]);`);
  await output.locator("button").click();
  await output.locator("p > a").click();
  await expect.poll(() => ask("calls")).toEqual(["both", "answer"]);
  await textOf(output.locator("#slot strong")).toBe("bold");
  await output.locator("u").click();
  await errorOf(output.locator("cellwire-error")).toMatch(/^Error: No luck/);
});

test("Markdown, maths, JSON, a chart and a widget stand in one output, and are saved", async () => {
  const text = [
    "## Notes\n\nSome `code`, a [link](https://example.org) and $e^{i\\pi} + 1 = 0$.",
    "| Name | Count |\n|---|--:|\n| Ada | 1 |\n| Bo | 22 |",
    "- [x] done\n- [ ] to do\n\n> Quoted\n\n```ts\nconst a = 1;\n```",
    "$$\\begin{aligned} a &= \\frac{1}{2} \\\\ b + c &= \\sqrt{x} \\end{aligned}$$",
  ].join("\n\n");
  const output = await add(`import { html as honoHtml } from "hono/html";
    const esm = 'export default { render({ el }) { el.textContent = "from a widget"; } }';
    const chart = { data: { values: [{ a: 1 }] }, mark: "bar", encoding: { x: { field: "a" } } };
    new Row([
      markdown(${JSON.stringify(text)}, { html: false }),
      honoHtml\`<div>\${[{ city: "Oslo" }]}\${latex("x^2")}\${json({ deep: 1 })}\${chart}\${widget({ esm })}</div>\`,
    ], { align: "start" })`);
  await output.getByText("from a widget").waitFor();
  await output.locator(has("renderers") ? ".jp-RenderedJSON" : ".cellwire-json").waitFor();
  await output.locator(".cw-chart svg.marks").first().waitFor();
  expect(await output.locator("math").count()).toBe(3);
  const code = output.locator(".cellwire-markdown pre");
  expect(await code.evaluate((pre) => getComputedStyle(pre).backgroundColor)).toMatch(/136, 136/);
  if (has("saving"))
    expect(savedHtml(await notebook.save(), -1)).toMatch(/<td>Ada<\/td>.*<mfrac>.*Oslo/s);
  expect(notebook.errors).toEqual([]);
});

test("as a cell's own result, a stranger's Markdown asks for nothing", async () => {
  const text = '**Hi** <b hx-get="/trap" hx-trigger="load">b</b> ![i](/trap) [a](/trap) \\$x\\$';
  const output = await notebook.add(`let trapped = 0;
    app.get("/trap", () => trapped++);
    markdown(${JSON.stringify(text)}, { html: false })`);
  await (await notebook.add(`latex("y")`)).locator(MATH).waitFor();
  await textOf(output).toBe('Hi <b hx-get="/trap" hx-trigger="load">b</b> i a $x$');
  expect(await output.locator(`strong, b, img, a, ${MATH}`).allInnerTexts()).toEqual(["Hi"]);
  expect(await ask("trapped")).toBe(0);
});

test("the pointer, the focus, scrolling, toggling and loading reach their handlers", async () => {
  const output = await add(`const heard = new Set();
    const note = ({ type }) => heard.add(type);
    app.get("/dot.svg", (c) => c.body('<svg xmlns="http://www.w3.org/2000/svg"/>', 200, { "content-type": "image/svg+xml" }));
    <div>
      <input onFocus={note} onBlur={note} />
      <b onMouseEnter={note} onMouseLeave={note} onMouseMove={note} onDoubleClick={note} onContextMenu={note}>word</b>
      <details onToggle={({ target }) => heard.add(\`open \${target.open}\`)}><summary>more</summary></details>
      <p style="height:40px;overflow:auto" onScroll={note} onWheel={({ deltaY }) => heard.add(\`wheel \${deltaY > 0}\`)}>
        <i style="display:block;height:900px" />
      </p>
      <img src="/dot.svg" width={9} height={9} onLoad={note} />
    </div>`);
  await output.locator("input").click();
  await output.locator("b").dblclick();
  await output.locator("b").dispatchEvent("contextmenu");
  await output.locator("summary").click();
  await output.locator("p").hover();
  await page.mouse.wheel(0, 50);
  const events = "blur,contextmenu,dblclick,focus,load,mouseenter,mouseleave,mousemove";
  await expect
    .poll(() => ask("[...heard].sort().join()"))
    .toBe(`${events},open true,scroll,wheel true`);
});

test("an image tells of each load or failure, also one from before its output was live", async () => {
  await add(`const loads = [];
    const svg = (size) => \`data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="\${size}" height="9"/>\`;
    const picture = signal(svg(1)), loaded = ({ type, target }) => loads.push(\`\${target.id} \${type}\`);
    <div><img id="good" src={picture} onLoad={loaded} onError={loaded} /><img id="bad" src="data:image/png,x" onLoad={loaded} onError={loaded} /></div>`);
  await expect.poll(() => ask("loads.toSorted()")).toEqual(["bad error", "good load"]);
  await ask("picture.value = svg(2)");
  await expect.poll(() => ask("loads.slice(2)")).toEqual(["good load"]);
});

test("one element can be dragged and dropped on another", async () => {
  const output = await add(`const drags = [];
    const drag = ({ type, currentTarget }) => drags.push(\`\${type} \${currentTarget.id}\`);
    <div><b id="card" draggable="true" onDragStart={drag}>card</b> to <b id="pile" onDrop={drag}>pile</b></div>`);
  await output.locator("#card").dragTo(output.locator("#pile"));
  await expect.poll(() => ask("drags")).toEqual(["dragstart card", "drop pile"]);
});

test("files reach a drop's handler, and one beside a request of the element's own", async () => {
  const output = await add(`const taken = [];
    const take = async ({ files }) => taken.push(files[0].name, await files[0].text());
    app.post("/chosen", (c) => c.body(null, 204));
    <div><p onDrop={take}>Drop it here</p><input type="file" hx-post="/chosen" onChange={take} /></div>`);
  const isCancelled = await output.locator("p").evaluate((p) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["one"], "a.txt"));
    const options = { dataTransfer, bubbles: true, cancelable: true };
    return !p.dispatchEvent(new DragEvent("drop", options));
  });
  expect(isCancelled).toBe(true);
  await expect.poll(() => ask("taken")).toEqual(["a.txt", "one"]);
  const file = { name: "b.txt", mimeType: "text/plain", buffer: Buffer.from("two") };
  await output.locator("input").setInputFiles(file);
  await expect.poll(() => ask("taken.slice(2)")).toEqual(["b.txt", "two"]);
});

test("a file field takes a file that is dragged in from outside the browser", async () => {
  const output = await add(`let dropped;
    <input type="file" onChange={({ files }) => (dropped = files[0].name)} />`);
  await output.locator("input").hover();
  const { x, y } = await output.locator("input").boundingBox();
  const devtools = await page.context().newCDPSession(page);
  onTestFinished(() => devtools.detach());
  // With Shift, without which VS Code would open the file.
  const data = { items: [], files: [import.meta.filename], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await devtools.send("Input.dispatchDragEvent", {
      type,
      x: x + 9,
      y: y + 9,
      data,
      modifiers: 8,
    });
  await expect.poll(() => ask("dropped")).toBe("content.test.ts");
});

test("htmx's attributes steer a handler", async () => {
  const output = await add(`const steered = [];
    let release;
    const released = new Promise((resolve) => { release = resolve; });
    <div>
      <p onClick={() => steered.push("outer")}><b hx-trigger="click stop" onClick={() => steered.push("inner")}>in</b></p>
      <input hx-trigger="input delay:300ms" onInput={({ value }) => steered.push(value)} />
      <button hx-disable="this" hx-target="next output" onClick={() => released.then(() => <i>done</i>)}>Go</button>
      <output />
    </div>`);
  await output.locator("b").click();
  await output.locator("input").evaluate((input: HTMLInputElement) => {
    for (input.value of ["a", "ab"]) input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  await expect.poll(() => ask("steered")).toEqual(["inner", "ab"]);
  await output.locator("button").click();
  await expect.poll(() => output.locator("button").isDisabled()).toBe(true);
  await ask("release()");
  await textOf(output.locator("output i")).toBe("done");
  await expect.poll(() => output.locator("button").isDisabled()).toBe(false);
});

test("a form's handler gets its files", async () => {
  const output = await add(`let upload;
    <form enctype="multipart/form-data" onSubmit={async ({ values }) => (upload = await values.sheet.text())}>
      <input type="file" name="sheet" /><button>Send</button>
    </form>`);
  const file = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("rows") };
  await output.locator("input").setInputFiles(file);
  await output.locator("button").click();
  await expect.poll(() => ask("upload")).toBe("rows");
});

test("every variable of the theme has a value", async () => {
  const output = await add("<p>theme</p>");
  const names =
    "text background button border accent error error-background font-family font-size code-font-family code-font-size color-scheme";
  const unset = await output
    .locator("p")
    .evaluate(
      (p, names) =>
        names.filter((name) => !getComputedStyle(p).getPropertyValue(`--cellwire-${name}`)),
      names.split(" "),
    );
  expect(unset).toEqual([]);
});
