import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { activated, MATH, sharedNotebook, textOf } from "./shared.js";

const { lab, notebook, page, body } = await sharedNotebook();
await notebook.add(`import { explore, repr } from "cellwire/repr";
const sample = { text: "a", number: 1, nothing: null, date: new Date(0), error: new Error("no"),
  list: Array.from({ length: 40 }, (_, index) => index), get lazy() { return 1; } };
sample.self = sample;`);

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core"), "utf8");

async function violations(locator) {
  await body.evaluate(axeSource);
  return locator.evaluate(async (element) =>
    (await axe.run(element)).violations.map(({ id }) => id),
  );
}

/** The lowest contrast of any text with its background. axe measures none inside a notebook. */
function lowestContrast(locator) {
  return locator.evaluate((output) => {
    const canvas = new OffscreenCanvas(1, 1).getContext("2d");
    const paint = (colour) => {
      canvas.fillStyle = colour;
      canvas.fillRect(0, 0, 1, 1);
      const [red, green, blue] = canvas.getImageData(0, 0, 1, 1).data;
      return new axe.commons.color.Color(red, green, blue, 1).getRelativeLuminance() + 0.05;
    };
    const ratios = [...output.querySelectorAll("span[class^=repr-]")].map((span) => {
      const style = getComputedStyle(span);
      paint(
        style.getPropertyValue("--jp-layout-color0") ||
          style.getPropertyValue("--cellwire-background"),
      );
      const ratio = paint(style.backgroundColor) / paint(style.color);
      return Math.max(ratio, 1 / ratio);
    });
    return ratios.reduce((lowest, ratio) => Math.min(lowest, ratio));
  });
}

test("hostile text and dollar signs stay text, in a repr and in the explorer", async () => {
  const text = "$x$ and $$y$$ <img src=x onerror=window.hacked=1>";
  const output = await notebook.add(`const text = ${JSON.stringify(text)};
    const hostile = { [text]: [text] };
    display(repr(hostile)); display(<p>{repr(text)}</p>); explore(hostile)`);
  await output.locator(".repr-tree summary").last().click();
  await textOf(output.locator(".repr-tree li").last()).toBe(`0: '${text}'`);
  expect((await output.innerText()).split(text)).toHaveLength(7);
  expect(await output.locator(`img, ${MATH}`).count()).toBe(0);
});

test("the explorer works by keyboard alone", async () => {
  const output = await activated(await notebook.add("explore({ a: { b: { c: 1 } }, z: [2] })"));
  const focused = () => textOf(output.locator(":focus"));
  const press = (key) => page.keyboard.press(key);
  await output.locator("summary").first().focus();
  await press("Tab");
  await focused().toMatch(/^a:/);
  await press("ArrowRight");
  await output.getByText("{ c: 1 }").waitFor();
  await press("ArrowRight");
  await focused().toMatch(/^b:/);
  await press("Enter");
  await output.locator("li").getByText("1", { exact: true }).waitFor();
  await press("ArrowDown");
  await focused().toMatch(/^z:/);
  await press("Space");
  await output.getByText("2", { exact: true }).waitFor();
  await press("ArrowUp");
  await press("ArrowLeft");
  await press("ArrowLeft");
  await focused().toMatch(/^a:/);
  await press("ArrowLeft");
  await press("ArrowDown");
  await focused().toMatch(/^z:/);
  await press("Home");
  await focused().toMatch(/^\{ a:/);
  await press("End");
  await focused().toMatch(/^z:/);
});

test("the last of a million nodes is reached, and only the opened parts travel", async () => {
  const traffic = await notebook.recordTraffic();
  const output = await notebook.add("explore(Array.from({ length: 1e6 }, (_, id) => ({ id })))");
  const last = output.locator("summary").last();
  // By key, since the tree grows past the window and Playwright cannot scroll VS Code's list.
  for (let folds = 0; folds < 9 && !(await last.innerText()).includes("id:"); folds++) {
    const fold = await last.locator("..").elementHandle();
    await last.press("Enter");
    await fold.waitForSelector("ul summary");
  }
  await output.locator("summary", { hasText: "{ id: 999999 }" }).press("Enter");
  await output.getByText("999999", { exact: true }).waitFor();
  // In all, since timing decides which messages share a frame. The whole is over 15 MB.
  const total = (await traffic()).received.reduce((sum, { bytes }) => sum + bytes, 0);
  expect(total).toBeGreaterThan(20_000);
  expect(total).toBeLessThan(200_000);
  await notebook.clearOutput(-1);
});

test("an explorer goes on opening after a reload", async () => {
  const output = await notebook.add("explore({ a: { b: { c: 'deep' } } })");
  await output.locator("summary").last().click();
  await output.getByText("{ c: 'deep' }").waitFor();
  await notebook.reload();
  await output.getByText("{ c: 'deep' }").click();
  await output.getByText("'deep'", { exact: true }).waitFor();
});

test("both are legible and accessible in the light and the dark theme", async () => {
  const output = await notebook.add("display(repr(sample)); explore(sample)");
  for (const theme of ["light", "dark"]) {
    await notebook.setTheme(theme);
    await output.scrollIntoViewIfNeeded();
    expect(await violations(output)).toEqual([]);
    expect(await lowestContrast(output)).toBeGreaterThan(4.5);
  }
  expect(notebook.errors).toEqual([]);
});

test("a standalone page follows its reader's dark mode", async () => {
  const { repr } = await import("cellwire/repr");
  const reader = await lab.context.newPage();
  await reader.emulateMedia({ colorScheme: "dark" });
  await reader.setContent(repr({ a: "b" }).page());
  const key = reader.getByText("a", { exact: true });
  expect(await key.evaluate((element) => getComputedStyle(element).color)).toBe(
    "rgb(255, 255, 255)",
  );
  await reader.close();
});
