import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { has } from "./exceptions.js";
import { sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, ask, errorOf } = await sharedNotebook();
symlinkSync(resolve("node_modules"), join(lab.root, "node_modules"), "junction");

const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";

await notebook.add(`console.log("early"); console.log("text"); 6 * 7`);
await notebook.add(`
  import { clearOutput, image, json, latex, markdown, svg, updateDisplay } from "cellwire";
  import { afterCell, cells, currentCell, lastCell } from "cellwire/notebook";
  const earlier = lastCell(), png = Buffer.from("${PNG}", "base64");`);

const joined = (text) => [text].flat().join("");
const savedText = (cell) => cell.outputs.map(({ data }) => joined(data["text/plain"]));
const partsOf = (output) => expect.poll(() => notebook.partsOf(output).allInnerTexts());

test("the record knows the cells from before its import, by JupyterLab's ids", async () => {
  const { id, source, execution_count } = (await notebook.save()).cells[1];
  expect(await ask("earlier")).toMatchObject({ id, result: 42, count: execution_count });
  expect(await ask("cells.get(earlier.id)")).toMatchObject({
    source: joined(source),
    outputs: [
      { output_type: "stream", name: "stdout", text: "early\ntext\n" },
      { output_type: "execute_result", execution_count, data: { "text/plain": "42" } },
    ],
  });
});

test("a request without a cell id is recorded, and a flood of text keeps its end", async () => {
  await notebook.panel.evaluate(
    ({ sessionContext }, code) => sessionContext.session.kernel.requestExecute({ code }).done,
    `const anonymous = currentCell().id; for (let n = 0; n < 50_000; n++) console.log("line", n);`,
  );
  const { id, metadata, outputs } = await ask("cells.get(anonymous)");
  expect([id, metadata]).toEqual([
    expect.stringMatching(/^run-\d+$/),
    { cellwire: { truncated: true } },
  ]);
  expect(outputs[0].text).toMatch(/line 49998\nline 49999\n$/);
  expect(outputs[0].text.length).toBeLessThanOrEqual(250_000);
});

test("a hook that throws is shown, and the cell keeps its result", async () => {
  const output = await notebook.add(
    `const unhook = afterCell(() => { unhook(); throw new Error("from the hook"); }); 1234`,
  );
  await errorOf(output).toMatch(/1234.*from the hook/s);
});

test("every view follows cells, timers, async functions and routes, and the last is saved", async () => {
  const first = await notebook.add(`const status = display(1, { id: "status" });`);
  const second = await notebook.add(`display(2, { id: "status" }); status.display(3);`);
  const allShow = async (text) => {
    const trimmed = expect.stringMatching(`^${text}\\s*$`);
    await partsOf(first).toEqual([trimmed]);
    await partsOf(second).toEqual([trimmed, trimmed]);
  };
  await allShow("3");
  await notebook.add(`setTimeout(() => status.update(markdown("**timer**")), 50);`);
  await allShow("timer");
  await notebook.add(`void (async () => { await 0; updateDisplay("status", <i>async</i>); })();`);
  await allShow("async");
  const button = await notebook.add(`
    app.post("/status", (c) => { status.update(markdown("route")); return c.body(null, 204); });
    <button hx-post="/status">Update</button>`);
  await button.locator("button").click();
  await allShow("route");
  if (!has("saving")) return;
  const saved = (await notebook.save()).cells.slice(-5, -1);
  expect(saved.map(savedText)).toEqual([["route"], ["route", "route"], [], []]);
  expect(Object.keys(saved[0].outputs[0].data)).toEqual(["text/markdown", "text/plain"]);
});

test("an update from elsewhere is not undone by an output that was still rendering", async () => {
  await notebook.add(`
    let ask, finish;
    void new Promise((resolve) => (ask = resolve)).then(() => {
      updateDisplay("slow", "newer");
      updateDisplay("held", "newer");
      finish("older");
    });`);
  const output = await notebook.add(`
    display(new Promise((resolve) => (finish = resolve)), { id: "slow" });
    display("older", { id: "held" });
    ask();`);
  await partsOf(output).toEqual(Array(2).fill(expect.stringContaining("newer")));
});

test("JupyterLab draws each type", async () => {
  const output = await notebook.add(`
    import * as Plot from "@observablehq/plot";
    import { parseHTML } from "linkedom";
    const rows = [{ item: "<i>$1 or $2</i>", n: 1 }];
    display(html("<u>raw</u>"));
    display(markdown("# Title"));
    display(latex\`\\frac{1}{2}\`);
    display(svg\`<svg width="7" height="7"><rect width="7" height="7" /></svg>\`);
    display(image(png, { width: 30 }));
    display(json({ key: 1 }));
    display("element.append('script ran')", { as: "javascript" });
    display(Buffer.from("%PDF-1.4"));
    display(Plot.barY(rows, { x: "item", y: "n" }).plot({ document: parseHTML("<html></html>").document }));
    display({ data: { values: rows }, mark: "bar", encoding: { x: { field: "n" } } });
    rows`);
  for (const selector of [
    "u:text('raw')",
    "h1:has-text('Title')",
    ".jp-RenderedLatex mjx-mfrac",
    ".jp-RenderedSVG img",
    "img[width='30']",
    ".jp-RenderedJSON",
    ".jp-RenderedJavaScript:text('script ran')",
    ".jp-PDFContainer",
    "svg [aria-label=bar] rect",
    ".vega-embed :is(canvas, svg.marks)",
  ]) {
    await output.locator(selector).first().waitFor({ state: "attached" });
  }
  expect(await output.locator("tbody td").allInnerTexts()).toEqual(["<i>$1 or $2</i>", "1"]);
  const widths = () =>
    output.locator("img").evaluateAll((all) => all.map((img) => img.naturalWidth));
  await expect.poll(widths).toEqual([7, 1]);
});

test("clearOutput with wait leaves the last frame", async () => {
  const output = await notebook.add(`
    for (let n = 1; n <= 50; n++) { clearOutput({ wait: true }); display(n); }
    clearOutput({ wait: true });`);
  await partsOf(output).toEqual([expect.stringMatching(/^50\s*$/)]);
});

test("five bars updated 10,000 times end on their values, within Jupyter's rate limit", async () => {
  const output = await notebook.add(`
    const bar = (value) => <progress value={value} max="20000" />;
    const bars = [0, 1, 2, 3, 4].map(() => display(bar(0)));
    for (let n = 1; n <= 10_000; n++) {
      bars.forEach((handle, index) => handle.update(bar(n + index)));
      if (n % 10 === 0) await new Promise(setImmediate);
    }`);
  const values = () => output.locator("progress").evaluateAll((all) => all.map((bar) => bar.value));
  await expect.poll(values).toEqual([10_000, 10_001, 10_002, 10_003, 10_004]);
  expect(await notebook.partsOf(output).count()).toBe(5);
  expect(lab.log()).not.toMatch(/rate exceeded/i);
  if (!has("saving")) return;
  const saved = (await notebook.save()).cells.at(-1).outputs;
  expect(joined(saved[4].data["text/html"])).toContain('value="10004"');
});

test("a style inside @scope reaches its parent alone", async () => {
  const output = await notebook.add(`<section>
    <div>
      <style>{html("@scope { :scope { border: 3px solid } :scope > p { color: teal } }")}</style>
      <p>inside</p>
    </div>
    <div><p>outside</p></div>
  </section>`);
  const stylesOf = (paragraphs) =>
    paragraphs.map((p) => [
      getComputedStyle(p).color === "rgb(0, 128, 128)",
      getComputedStyle(p.parentElement).borderTopWidth,
    ]);
  await expect
    .poll(() => output.locator("p").evaluateAll(stylesOf))
    .toEqual([
      [true, "3px"],
      [false, "0px"],
    ]);
});

test("a layered spec without $schema, and a rendered bundle, are drawn", async () => {
  const chart = await notebook.add(`({
    data: { values: [{ x: 1, y: 2 }, { x: 2, y: 3 }] },
    encoding: { x: { field: "x", type: "quantitative" }, y: { field: "y", type: "quantitative" } },
    layer: [{ mark: "line" }, { mark: "point" }],
  })`);
  await chart
    .locator(`${has("renderers") ? ".vega-embed" : ".cw-chart"} :is(canvas, svg)`)
    .first()
    .waitFor();
  const bundle = await notebook.add(
    `import { render } from "cellwire"; render("**a**", { as: "markdown" })`,
  );
  await textOf(bundle.locator("strong")).toBe("a");
});

describe("under autoId", () => {
  test("a cell's result can be swapped in, and updated", async () => {
    const output = await notebook.add(`configure({ autoId: true }); 6 * 7`);
    await notebook.add(`const [answer] = lastCell().displays;
      await swap(answer, <b>!</b>, { style: "beforeend" });`);
    await textOf(output.locator(".cellwire")).toMatch(/^42\s*!$/);
    await notebook.add(`answer.update(markdown("# Updated"));`);
    await output.locator("h1").waitFor();
  });

  test.each([
    [`markdown("# Kept")`, "h1"],
    [`latex("x^2")`, has("renderers") ? "mjx-msup" : "msup"],
    ["image(png, { width: 30 })", "img[width='30']"],
    ["json({ kept: 1 })", "pre:has-text('kept')"],
    ["[{ kept: 1 }]", "table"],
  ])("%s can be added to, and replaced", async (value, kept) => {
    const output = await notebook.add(`
      const added = display(${value}), replaced = display(${value});
      swap(added, <u>*1*</u>, { style: "beforeend" });
      await swap(added, <u>2</u>, { style: "beforeend" });
      swap(replaced, <u>3</u>);
      await swap(replaced, <u>4</u>, { style: "beforeend" });`);
    // By place on the screen, since VS Code's Markdown is not found in that order.
    const fromTheTop = (all) =>
      all
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((one) => one.textContent);
    await expect
      .poll(() => output.locator("u").evaluateAll(fromTheTop))
      .toEqual(["*1*", "2", "3", "4"]);
    await expect.poll(() => output.locator(kept).count()).toBe(1);
  });

  test("a display that opts out is no target", async () => {
    const output = await notebook.add(`await swap(display(1, { autoId: false }), "2")`);
    await errorOf(output).toMatch(/is not HTML/);
    expect(notebook.errors).toEqual([]);
  });
});
