import { copyFileSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { checkout } from "../support/scratch.js";
import { startFrontEnd } from "../support/start-front-end.js";
import { has } from "./exceptions.js";
import { textOf } from "./shared.js";

const lab = await startFrontEnd();
afterAll(lab.stop);
// As in the checkout, the examples can import the development dependencies.
symlinkSync(join(checkout, "node_modules"), join(lab.root, "node_modules"), "junction");

const folder = join(checkout, "examples");
copyFileSync(join(folder, "island.ts"), join(lab.root, "island.ts"));
const home = await lab.open([""]);

/** What a reader would try. Other examples are tried by the tests of their features. */
const TRIALS = {
  async "quickstart.ipynb"(notebook) {
    await notebook.output(1).locator("button").click();
    await textOf(notebook.output(1)).toBe("Count: 1");
    const output = notebook.output(3);
    await textOf(output).toContain("22² = 484");
    await output.getByLabel("Linked").press("ArrowRight");
    await textOf(output).toContain("23² = 529");
    expect(await output.getByLabel("Scale").inputValue()).toBe("23");
  },
  async "counters.ipynb"(notebook) {
    for (const cell of [1, 3, 5]) await notebook.output(cell).locator("button").last().click();
    await textOf(notebook.output(1)).toBe("Route: 1");
    await textOf(notebook.output(3)).toMatch(/^Provider: 0\s+Provider: 1$/);
    await textOf(notebook.output(5)).toBe("Component: 10 + Component: 1 = 11");
  },
  async "contents.ipynb"(notebook) {
    const items = (cell) => expect.poll(() => notebook.output(cell).locator("li").allInnerTexts());
    const headings = ["The live notebook", "A table of contents", "Finding cells"];
    await items(3).toEqual([...headings, "A cell and its neighbours", "By tag"]);
    await textOf(notebook.output(5)).toBe("Words in the cell above: 21");
    await items(7).toEqual(["### By tag"]);
    if (!has("saving")) return;
    await notebook.setSource(4, "## Finding cells\n\n### <b>Edited</b>");
    await items(3).toEqual([...headings, "<b>Edited</b>", "By tag"]);
    await textOf(notebook.output(5)).toBe("Words in the cell above: 5");
  },
  async "three.ipynb"(notebook) {
    const output = notebook.output(3);
    const caption = output.locator("p");
    await textOf(caption).toBe("52% of the map is dry. The pin is 1028 m above the sea.");
    await output.locator("canvas").click();
    await textOf(caption).toMatch(/The pin is \d{1,3} m above/);
    await output.locator("canvas").dragTo(caption, { targetPosition: { x: 1, y: 1 } });
    await expect.poll(() => output.getByLabel("Turn").first().inputValue()).not.toBe("30");
  },
  async "todo.ipynb"(notebook) {
    const output = notebook.output(1);
    await output.getByRole("button", { name: "Add" }).click();
    await textOf(output.locator("cellwire-error")).toBe("title: Say what there is to do");
    await output.getByLabel("New item").fill("<b>Shop</b>");
    await output.getByLabel("New item").press("Enter");
    await output.getByRole("checkbox", { name: "Shop" }).click();
    await textOf(output.locator("s")).toBe("<b>Shop</b>");
    await output.getByLabel("Remove Water the plants").click();
    await expect.poll(() => output.locator("li").count()).toBe(1);
  },
  async "chat.ipynb"(notebook) {
    await notebook.output(1).getByRole("textbox").pressSequentially("Mars or Venus?\n");
    await textOf(notebook.output(1).locator("tbody")).toMatch(
      /^Venus\s+6052\s+225\s+Mars\s+3390\s+687$/,
    );
    await notebook.output(3).getByRole("button", { name: "Clear" }).click();
    await textOf(notebook.output(3)).toContain("Messages: 0");
  },
  async "swapping.ipynb"(notebook) {
    await textOf(notebook.output(1).locator(".done")).toBe("Finished");
    await textOf(notebook.output(6)).toMatch(/swap #steps.*There are now 4 steps/s);
  },
};

/** This example shows an Error as a value, and a visitor gets only its id. */
const SERVED_LOGS = {
  "inspecting.ipynb":
    /^Serving .*\n\S+ inspecting\.ipynb: Error \w+\nError: Signal failed\n[^[]*(In\[1\][^[]*)+$/,
};

const names = readdirSync(folder).filter((name) => name.endsWith(".ipynb"));

test("the quickstart links to every other example", () => {
  const quickstart = readFileSync(join(folder, "quickstart.ipynb"), "utf8");
  const linked = [...quickstart.matchAll(/\]\(([\w-]+\.ipynb)\)/g)].map(([, name]) => name);
  expect([...linked, "quickstart.ipynb"].sort()).toEqual(names.sort());
});

test.each(names)("%s runs without an error", async (name) => {
  const content = JSON.parse(readFileSync(join(folder, name), "utf8"));
  const code = (file) => file.cells.filter((cell) => cell.cell_type === "code");
  expect(code(content).flatMap((cell) => cell.outputs)).toEqual([]);
  const logged = lab.log().length;
  const notebook = await lab.open(content, { name, page: home.page });
  onTestFinished(() => notebook.close());
  await notebook.runAll();
  if (has("saving")) {
    const cells = code(await notebook.save());
    const faults = cells
      .flatMap((cell) => cell.outputs)
      .filter((output) => output.output_type === "error" || output.name === "stderr");
    expect(faults).toEqual([]);
    expect(cells.at(-1).execution_count).toBe(cells.length);
  } else expect(lab.log().slice(logged)).toMatch(SERVED_LOGS[name] ?? /^Serving .*\n$/);
  expect(await notebook.body.locator("cellwire-error").allTextContents()).toEqual([]);
  await TRIALS[name]?.(notebook);
  expect(notebook.errors).toEqual([]);
});
