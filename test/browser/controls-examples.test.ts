import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { afterAll, expect, test } from "vitest";
import { checkout } from "../support/scratch.js";
import { startFrontEnd } from "../support/start-front-end.js";
import { activated, kernelValue, savedHtml, textOf } from "./shared.js";

const lab = await startFrontEnd();
afterAll(lab.stop);
symlinkSync(join(checkout, "node_modules"), join(lab.root, "node_modules"), "junction");

/** Runs an example, in a window tall enough for JupyterLab to draw all of it. */
async function runExample(name: string) {
  const notebook = await lab.open(
    JSON.parse(readFileSync(join(checkout, "examples", `${name}.ipynb`), "utf8")),
  );
  const { page } = notebook;
  await page.addStyleTag({ content: ".jp-Cell-inputWrapper { display: none !important }" });
  await page.setViewportSize({ width: 1100, height: 1900 });
  await notebook.runAll();
  await activated(notebook.output(-1));
  const all = notebook.body.locator(".cellwire");
  const field = (label: string) => all.getByLabel(label, { exact: true }).first();
  return { notebook, page, all, field };
}

const gallery = await runExample("controls");

test("the gallery's controls can be worked by keyboard", async () => {
  const { notebook, all, field } = gallery;
  await field("Count").press("End");
  await field("Rate").press("Home");
  await field("Years, to").press("ArrowRight");
  await field("Copies").press("ArrowUp");
  await field("Name").pressSequentially("Ada");
  await field("City").pressSequentially("Oslo");
  await all.getByRole("combobox", { name: "Curve" }).press("ArrowDown");
  await all.getByRole("listbox", { name: "Fruit" }).press("Shift+ArrowDown");
  await field("Slow").press("ArrowRight");
  await field("thin").press("ArrowDown");
  await field("Size").press("ArrowRight");
  await field("Day").press("ArrowUp");
  await field("Ink").fill("#ff0000");
  await field("Grid lines").press("Space");
  await all.getByRole("switch").press("Space");
  const controls = "count, rate, years, copies, fruit, crust, size, day, ink, ...boxes.children";
  await expect
    .poll(() => kernelValue(notebook, `[${controls}].map(({ value }) => value)`))
    .toEqual([
      100,
      1e-5,
      [2000, 2016],
      2,
      ["fig", "pear"],
      "thick",
      "L",
      "2030-07-21T00:00:00.000Z",
      "#ff0000",
      false,
      true,
    ]);
  await all.getByText("Hello, Ada from Oslo.").waitFor();
  await all.getByText("The curve at 5 is 0.284.").waitFor();
  await field("5 of 5").press("Enter");
  await all.getByText("5 of 5 stars").waitFor();
});

test("its player, buttons, upload and interact answer", async () => {
  const { notebook, all, field } = gallery;
  await field("Play").click();
  await expect.poll(async () => Number(await field("Frame").inputValue())).toBeGreaterThan(1);
  await field("Pause").click();
  await field("Play").waitFor();
  await all.getByRole("button", { name: "Start" }).click();
  await all.getByText("Finished 20 steps").waitFor();
  const file = { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("héllo") };
  await field("Upload text files").setInputFiles(file);
  await all.getByText("a.txt has 5 characters").waitFor();
  await field("loud").check();
  await textOf(all.locator(".cw-interact strong")).toBe("125!");
  await all.locator(".cw-interact math").waitFor();
  expect(notebook.errors).toEqual([]);
});

test("its table, tabs and accordion can be worked by keyboard", async () => {
  const { page, all, field } = gallery;
  const numbers = () => all.locator("td:first-child").allTextContents();
  await field("Filter rows").pressSequentially("fff odd");
  await all.getByRole("button", { name: "square" }).press("Enter");
  await all.locator("[aria-sort=ascending]").waitFor();
  await page.keyboard.press("Enter");
  await expect.poll(numbers).toEqual(["98303", "94207", "90111", "86015", "81919"]);
  await field("Go to the last page").press("Enter");
  await expect.poll(numbers).toContain("4095");
  await all.getByRole("tab", { name: "Table" }).press("ArrowRight");
  expect(
    await all.getByRole("tabpanel", { name: "Settings" }).getByLabel("Count").inputValue(),
  ).toBe("100");
  await all.locator("summary", { hasText: "Text" }).press("Enter");
  await textOf(all.locator("details[open] summary").first()).toBe("Text");
  await page.keyboard.press("Enter");
  await expect.poll(() => all.locator("details[open]").count()).toBe(0);
});

test.each([
  ["light", "Table"],
  ["dark", "Settings"],
  ["dark", "Table"],
])("axe finds no violation in the %s theme, with the tab %s open", async (theme, name) => {
  const { notebook, all } = gallery;
  if (theme === "dark" && name === "Settings") await notebook.setTheme(theme);
  await all.getByRole("tab", { name }).click();
  await all.getByRole("tabpanel", { name }).waitFor();
  await notebook.body.evaluate(axe.source);
  const { violations, passes } = await notebook.body.evaluate(() => window.axe.run(".cellwire"));
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual(
    [],
  );
  expect(passes.map(({ id }) => id)).toEqual(expect.arrayContaining(["label", "color-contrast"]));
});

test("saved and opened elsewhere, the gallery reads as it stood", async () => {
  const saved = await gallery.notebook.save();
  await gallery.notebook.close();
  const html = saved.cells
    .flatMap(({ outputs = [] }) => outputs.flatMap(({ data }) => data["text/html"]))
    .join("");
  const page = await lab.context.newPage();
  await page.setContent(html);
  const text = await page.locator("body").innerText();
  expect(text).toMatch(/Count\s+100\s+Share\s+25\s?%.*Hello, Ada from Oslo.*5 of 5 stars/s);
  expect(text).not.toContain("A control can be shown in several places");
  expect(await page.getByRole("textbox", { name: "Name" }).inputValue()).toBe("Ada");
  expect(await page.getByRole("radio", { checked: true }).count()).toBe(2);
  await page.close();
});

test("the linked sliders follow each other", async () => {
  const { notebook, all, field } = await runExample("sliders");
  await field("Second").fill("9");
  await all.getByText("The square is 81.").waitFor();
  await field("Celsius").fill("100");
  await expect.poll(() => field("Fahrenheit").inputValue()).toBe("212");
  await all.getByRole("button", { name: "Grey" }).click();
  await field("rgb(128 128 128)").waitFor();
  await field("Size").fill("70");
  await expect.poll(() => field("Worked out").inputValue()).toBe("70");
  await notebook.close();
});

test("the dashboard's table follows its chart, and ticked rows can be saved", async () => {
  const { notebook, page, all, field } = await runExample("dashboard");
  const status = all.locator(".cw-table [role=status]").first();
  const points = all.locator(".role-mark.marks > path");
  await expect.poll(() => points.count()).toBe(1095);
  await field("Oasis").check();
  await expect.poll(() => points.count()).toBe(365);
  await textOf(status).toContain("1–6 of 365");
  const [from, to] = [await points.nth(31).boundingBox(), await points.nth(59).boundingBox()];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, from.y, { steps: 3 });
  await page.mouse.up();
  await textOf(status).toMatch(/1–6 of 2[789]\b/);
  await field("All").check();
  await textOf(status).toMatch(/1–6 of 8[147]\b/);
  await all.locator("tbody [type=checkbox]").first().check();
  await expect.poll(() => kernelValue(notebook, "table.selected.length")).toBe(1);
  const saving = page.waitForEvent("download");
  await all.getByText("Save ticked rows").click();
  const saved = JSON.parse(readFileSync(await (await saving).path(), "utf8"));
  expect(saved).toEqual(await kernelValue(notebook, "chart.selected.slice(0, 1)"));
  await notebook.close();
});

test("saved, a long list of sliders is laid out only where it is in view", async () => {
  const notebook = await lab.open([
    `import { Slider } from "cellwire/controls";
    <div>{Array.from({ length: 500 }, () => new Slider())}</div>`,
  ]);
  await notebook.run(0);
  const html = savedHtml(await notebook.save(), 0);
  await notebook.close();
  const page = await lab.context.newPage();
  await page.setContent(html);
  const last = page.locator("input").last();
  const isLaidOut = () =>
    last.evaluate((input) => input.checkVisibility({ contentVisibilityAuto: true }));
  expect(await isLaidOut()).toBe(false);
  await last.evaluate((input) => input.scrollIntoView());
  await expect.poll(isLaidOut).toBe(true);
  await page.close();
});
