import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { activated, COUNTER, savedHtml, textOf } from "../browser/shared.js";
import { collaborationEnv } from "../support/collaboration.js";
import { startLab } from "../support/lab.js";
import { Notebook } from "../support/notebook.js";

const lab = await startLab({ env: await collaborationEnv() });
afterAll(lab.stop);
const notebook = await lab.open([COUNTER]);
const onDisk = () => JSON.parse(readFileSync(join(lab.root, notebook.path), "utf8"));

test("a save holds the clicks made a moment before, and redraws nothing", async () => {
  expect(await notebook.panel.evaluate(({ model }) => model.collaborative)).toBe(true);
  await notebook.run(0);
  const button = await (await activated(notebook.output(0))).locator("button").elementHandle();
  for (const count of [1, 2, 3]) {
    await button.click();
    await textOf(notebook.output(0)).toBe(`Count: ${count}`);
  }
  const file = await notebook.save();
  expect(savedHtml(file, 0)).toContain("Count: <span>3</span>");
  expect(file.cells[0].outputs).toHaveLength(1);
  expect(await button.evaluate((element) => element === document.activeElement)).toBe(true);
  expect(await notebook.page.locator("#cellwire-warnings").count()).toBe(0);
});

test("the server's own saves hold components and swaps, with the outputs in their order", async () => {
  const output = await notebook.add(`import { display, swap } from "cellwire";
    import { TextInput } from "cellwire/controls";
    console.log("before"); display(<div>{new TextInput()}<b id="late" /></div>); console.log("after")`);
  await notebook.panel.evaluate(({ model }) =>
    model.sharedModel.awareness.setLocalStateField("autosave", true),
  );
  await output.locator("input").pressSequentially("typed");
  await notebook.add(`await swap("#late", "swapped")`);
  await expect.poll(() => savedHtml(onDisk(), 1)).toMatch(/value="typed".*swapped/);
  const types = onDisk().cells[1].outputs.map((saved) => saved.output_type);
  expect(types).toEqual(["stream", "display_data", "stream"]);
  expect(notebook.errors).toEqual([]);
});

test("someone who joins sees the latest HTML, and is not redrawn by later changes", async () => {
  const guest = new Notebook(lab, await lab.context.newPage(), notebook.path, {});
  await guest.page.goto(`${lab.url}/lab/workspaces/guest/tree/${notebook.path}`);
  await guest.attach();
  await textOf(guest.output(0)).toMatch(/^Count: 3/);
  const button = await guest.output(0).getByText("Count").elementHandle();
  await notebook.output(0).locator("button").click();
  const shared = () => guest.panel.evaluate(({ model }) => model.sharedModel.toJSON());
  await expect.poll(async () => savedHtml(await shared(), 0)).toContain("<span>4</span>");
  expect(await button.evaluate((element) => element.isConnected)).toBe(true);
});

test("a view of its own cell's outputs is not woken by the sharing of its HTML", async () => {
  const output = await notebook.add(`import { view } from "cellwire";
    const nb = await (await import("cellwire/notebook")).thisNotebook(); let renders = 0;
    view(() => <p>{++renders} {nb.path} {nb.cells[0].source.slice(0, 9)} {nb.thisCell.outputs.length}</p>)`);
  await notebook.setSource(0, "// edited");
  await textOf(output).toMatch(new RegExp(`^\\d+ ${notebook.path} // edited 1$`));
  await notebook.save();
  // Shared after a delay, by which time a loop would have gone round.
  const button = notebook.output(0).locator("button");
  const [before, count] = [await output.innerText(), await button.locator("span").innerText()];
  await button.click();
  await expect.poll(() => savedHtml(onDisk(), 0)).toContain(`<span>${Number(count) + 1}</span>`);
  expect(await output.innerText()).toBe(before);
});
