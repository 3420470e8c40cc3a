import { expect, test } from "vitest";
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
