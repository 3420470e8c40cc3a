/** Outputs and the notebook's document: old files, edits to cells, shared and late kernels. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { startLab } from "../support/lab.js";
import { checkout } from "../support/scratch.js";
import { textOf } from "./shared.js";

const lab = await startLab();
afterAll(lab.stop);
const { page } = await lab.open([""]);

async function open(cells: string[] | object, options: object = { page }) {
  const notebook = await lab.open(cells, options);
  onTestFinished(() => notebook.close());
  return notebook;
}

describe("a notebook that version 0.1 saved", () => {
  const file = JSON.parse(readFileSync(join(checkout, "test/fixtures/format-1.ipynb"), "utf8"));
  const outputsOf = ({ cells }) => cells.map(({ outputs }) => outputs);

  async function expectToReadWell(notebook) {
    const shows = async (index, text) => {
      await notebook.panel.evaluate(({ content }, index) => content.scrollToItem(index), index);
      await textOf(notebook.output(index)).toMatch(text);
    };
    await shows(0, /^Count: 2\s+Inactive/);
    await shows(1, /^Likes: 3\s+Inactive/);
    await shows(2, /Scale\s+22\s+Name\s+Agree\s+Fruit/);
    const controls = notebook.output(2);
    expect(await controls.getByLabel("Name").inputValue()).toBe("Ada");
    expect(await controls.getByLabel("Agree").isChecked()).toBe(true);
    expect(await controls.locator("option:checked").textContent()).toBe("pear");
    await shows(3, /The second panel/);
    await shows(4, /Printed here\s+Some \W*bold\W* words/);
    await shows(5, /Oslo\s+717710\s+東京\s+14187176/);
    await shows(6, /^Status: swapped$/);
    await shows(8, /\[ 1, 2 \]\s+Good enough\s+Noted/);
  }

  test("reads well, untrusted and trusted, and is saved as it was until it runs again", async () => {
    const notebook = await open(file);
    await expectToReadWell(notebook);
    expect(await notebook.output(0).locator("[hx-post]").count()).toBe(0);

    await notebook.panel.evaluate(({ model }) => {
      for (const cell of model.cells) cell.trusted = true;
    });
    // With today's runtime and style sheets on the page.
    const fresh = await notebook.add(`new (await import("cellwire/controls")).Checkbox()`);
    await fresh.locator(".cellwire-notice").waitFor({ state: "detached" });
    await expectToReadWell(notebook);
    expect(await notebook.output(0).locator("[hx-post]").count()).toBe(1);
    expect(await notebook.output(3).getByText("The first panel").isVisible()).toBe(false);
    expect(outputsOf(await notebook.save()).slice(0, -1)).toEqual(outputsOf(file));

    await notebook.run(0);
    await notebook.output(0).locator("button").click();
    await textOf(notebook.output(0)).toBe("Count: 1");
    expect(notebook.errors).toEqual([]);
  });
});
