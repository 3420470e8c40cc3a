/** `thisNotebook()` in JupyterLab, Notebook 7 and Voilà. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { notebookOf } from "../support/lab.js";
import { Notebook } from "../support/notebook.js";
import { sharedLab } from "../support/shared-lab.js";
import { COUNTER, kernelValue, textOf } from "./shared.js";

const IMPORTS = `import { display, effect, view } from "cellwire"; import { thisNotebook } from "cellwire/notebook";`;
const LIST = `const nb = await thisNotebook();
  ((nb) => view(() => <p>{nb.path}: {nb.byType("markdown").map((cell) => cell.source).join()}</p>))(nb)`;

function fileOf(...more: string[]) {
  const file = notebookOf([IMPORTS, LIST, ...more]);
  const metadata = { tags: ["intro"] };
  file.cells.splice(1, 0, { id: "title", cell_type: "markdown", source: "One", metadata });
  return file;
}

const lab = await sharedLab();
afterAll(lab.stop);
const shared = await lab.open(fileOf("'never run'"), { name: "in/live.ipynb" });
const { page } = shared;
const ask = (code: string) => kernelValue(shared, code);
const edit = (notebook, change) => notebook.panel.evaluate(change);
const kernelId = (notebook) =>
  notebook.panel.evaluate(({ sessionContext }) => sessionContext.session.kernel.id);

await shared.panel.evaluate(({ sessionContext }) => {
  globalThis.traffic = [];
  sessionContext.session.kernel.anyMessage.connect((_, { msg, direction }) => {
    // The widget manager asks any kernel for its widgets, some time after the notebook opens.
    const { target_name, data } = msg.content;
    if (target_name === "jupyter.widget.control" || /_states$/.test(data?.method)) return;
    if (/^comm_(open|msg)$/.test(msg.header.msg_type)) traffic.push({ direction, ...msg.content });
  });
});
/** The comm messages since the last call. */
const takeTraffic = () => page.evaluate(() => traffic.splice(0));
const reportsIn = (traffic) =>
  traffic
    .flatMap(({ direction, data }) => (direction === "send" && data.content?.messages) || [])
    .flatMap(({ report }) => (report && "file" in report ? report : []));

async function open(file, options: object = { page }) {
  const notebook = await lab.open(file, options);
  onTestFinished(() => notebook.close());
  return notebook;
}

test("costs nothing until it is called", async () => {
  await shared.run(0);
  await shared.setSource(1, "First");
  await ask("1");
  expect(await takeTraffic()).toEqual([]);
  const output = await shared.add(COUNTER);
  await shared.setSource(1, "Unsaved");
  await output.locator("button").click();
  await textOf(output).toBe("Count: 1");
  const traffic = await takeTraffic();
  expect(traffic.flatMap(({ data }) => data.state?._anywidget_id ?? [])).toEqual(["cellwire"]);
  expect(JSON.stringify(traffic)).not.toMatch(/Unsaved|"type":"notebook"/);
  await edit(shared, ({ model }) => model.sharedModel.deleteCell(4));
});

test("gives the document as nbformat, with unsaved edits and without deleted cells", async () => {
  await shared.run(2);
  await textOf(shared.output(2)).toBe("in/live.ipynb: Unsaved");
  const { cells } = await shared.save();
  const saved = cells.map((cell) => ({ ...cell, source: cell.source.join("") }));
  saved[2].outputs = [expect.objectContaining({ output_type: "execute_result" })];
  await expect.poll(() => ask("nb.cells")).toEqual(saved);
  expect(saved.map(({ id }) => id)).toEqual(["cell-0", "title", "cell-1", "cell-2"]);
  expect(await ask("structuredClone(nb.cells)")).toEqual(saved);
});

test("finds cells by id, tag and type, and a cell finds itself and its neighbours", async () => {
  const found = `[nb.byId("cell-2"), ...nb.byTag("intro"), ...nb.byType("markdown"), nb.thisCell, nb.previous(),
    nb.next(), nb.previous(nb.previous()), nb.next(nb.next()), nb.byId("none")].map((cell) => cell?.id ?? "-").join(" ")`;
  expect(await ask(found)).toBe("cell-2 title title cell-1 title cell-2 cell-0 - -");
  await textOf(await shared.add("nb.byType('text')")).toContain('"code", "markdown" or "raw"');
  await textOf(await shared.add("nb.cells.reverse()")).toContain("TypeError");
  await textOf(await shared.add("nb.byId('cell-2')")).toMatch(/never run.*outputs: \[\]/s);
});

test("a view follows typing, and cells that are added, moved, retyped and deleted", async () => {
  const shows = (text) => textOf(shared.output(2)).toBe(`in/live.ipynb: ${text}`);
  await edit(shared, ({ model }) =>
    model.sharedModel.insertCell(3, { cell_type: "markdown", source: "" }),
  );
  await shared.cell(3).dblclick();
  await shared.cell(3).locator(".cm-content").pressSequentially("Two");
  await shows("Unsaved,Two");
  await edit(shared, ({ model }) => {
    model.sharedModel.moveCell(3, 1);
    model.sharedModel.moveCell(2, 3);
  });
  await shows("Two,Unsaved");
  await shared.setSource(3, "Moved");
  await shows("Two,Moved");
  await edit(shared, ({ content }) => {
    content.activeCellIndex = 4;
    return jupyterapp.commands.execute("notebook:change-cell-to-markdown");
  });
  await shows("Two,Moved,'never run'");
  await edit(shared, ({ model }) => model.sharedModel.deleteCellRange(3, model.cells.length));
  await shows("Two");
  await edit(shared, ({ model }) => model.cells.get(0).setMetadata("tags", ["late"]));
  await expect.poll(() => ask(`nb.byTag("late")[0]?.id`)).toBe("cell-0");
});

test("an output beyond a websocket's limit arrives, and an edit then sends only that cell's text", async () => {
  await shared.add(
    `display({ "application/x-big": "x".repeat(12e6), "text/plain": "big" }, { raw: true }); undefined`,
  );
  const size = `nb.cells.at(-1).outputs[0]?.data["application/x-big"].length`;
  await expect.poll(() => ask(size)).toBe(12e6);
  await page.evaluate(() => void globalThis.traffic.splice(0));
  await shared.setSource(-1, "// edited");
  expect(await ask("nb.cells.at(-1).source")).toBe("// edited");
  const traffic = await takeTraffic();
  expect(reportsIn(traffic)).toEqual([
    {
      type: "cell",
      file: 1,
      id: expect.any(String),
      fields: expect.objectContaining({ source: "// edited" }),
    },
    { type: "commit", file: 1, path: "in/live.ipynb" },
  ]);
  expect(JSON.stringify(traffic).length).toBeLessThan(2000);

  await edit(shared, ({ model }) => model.sharedModel.moveCell(3, 0));
  expect(await ask("nb.cells[0].source")).toBe("// edited");
  expect(reportsIn(await takeTraffic()).map(({ type }) => type)).toEqual(["commit"]);
  await edit(shared, ({ model }) => model.sharedModel.deleteCell(0));
});

test("a view follows late text, updates and clearing in another cell's outputs", async () => {
  await shared.add(`const shown = display("a"), say = (await import("node:async_hooks")).AsyncResource.bind(console.log);
    console.log("b")`);
  const output = await shared.add(`const below = await thisNotebook();
    view(() => <p>[{below.previous().outputs.map((one) => one.text ?? one.data["text/plain"]).join(" ")}]</p>)`);
  await textOf(output).toMatch(/^\[\W?a\W? b\s*\]$/);
  await ask(`void [shown.update(1), say("c")]`);
  await textOf(output).toMatch(/^\[1 b\sc\s*\]$/);
  await edit(shared, ({ model }) => model.cells.get(3).outputs.clear());
  await textOf(output).toBe("[]");
  await edit(shared, ({ model }) => model.sharedModel.deleteCellRange(3, 5));
});

/** Outputs are reported on a timer, so a loop through them would go round for each of these. */
async function letOutputsGoRound(rounds: number) {
  for (let round = 0; round < rounds; round++) {
    const text = String(Math.random());
    await shared.panel.evaluate(({ model }, text) => {
      const output = { output_type: "display_data", data: { "text/plain": text }, metadata: {} };
      model.cells.get(0).sharedModel.setOutputs([output]);
    }, text);
    await expect.poll(() => ask(`nb.cells[0].outputs[0]?.data["text/plain"]`)).toBe(text);
  }
}

test("a view or an effect that shows its own cell's outputs comes to rest", async () => {
  const output = await shared.add(`const own = await thisNotebook(); let renders = 0, prints = 0;
    view(() => <p>{++renders} {JSON.stringify(own.thisCell)}</p>)`);
  await textOf(output).toContain("execute_result");
  await shared.add(`const loud = await thisNotebook();
    effect(() => console.log(++prints, JSON.stringify(loud.thisCell).length)); undefined`);
  await letOutputsGoRound(3);
  const counts = await ask("[renders, prints]");
  await shared.save();
  await letOutputsGoRound(3);
  expect(await ask("[renders, prints]")).toEqual(counts);
  // Running the effect's cell again ends the effect.
  await shared.setSource(-1, "prints = 0");
  await shared.run(-1);
  await shared.setSource(-1, "");
  expect(await ask("prints")).toBe(0);
  await edit(shared, ({ model }) => model.sharedModel.deleteCellRange(3, 5));
});

test('"run all" right after an edit sees it, with or without asking again', async () => {
  const notebook = await open(fileOf("console.log(nb.cells[1].source)"));
  for (const [text, isAsked] of [
    ["Fresh", true],
    ["Fresher", false],
  ]) {
    if (!isAsked) await notebook.setSource(2, "");
    await notebook.panel.evaluate(async (panel, text) => {
      while (jupyterapp.shell.currentWidget !== panel) {
        jupyterapp.shell.activateById(panel.id);
        await new Promise(requestAnimationFrame);
      }
      panel.model.cells.get(1).sharedModel.setSource(text);
      await jupyterapp.commands.execute("notebook:run-all-cells");
    }, text);
    await textOf(notebook.output(3)).toBe(text);
  }
});

test("two notebooks on one kernel each get their own, with the same ids, and one outlasts the other", async () => {
  const first = await lab.open(fileOf(), { page, name: "first.ipynb" });
  const second = await open(fileOf(), { page, name: "second.ipynb" });
  await second.panel.evaluate(
    ({ sessionContext }, id) => sessionContext.changeKernel({ id }),
    await kernelId(first),
  );
  await first.runAll();
  await textOf(first.output(2)).toBe("first.ipynb: One");
  // The same id runs next, which lets go of this view.
  await kernelValue(first, "!(globalThis.kept = _)");
  await second.runAll();
  await second.setSource(1, "Mine");
  await textOf(second.output(2)).toBe("second.ipynb: Mine");
  await textOf(first.output(2)).toBe("first.ipynb: One");

  await first.save();
  await edit(first, (panel) => panel.dispose());
  await second.setSource(1, "Alone");
  await textOf(second.output(2)).toBe("second.ipynb: Alone");
  await first.attach();
  await first.setSource(1, "Back");
  await textOf(first.output(2)).toBe("first.ipynb: Back");
  expect(shared.errors).toEqual([]);
});

test("is there for a notebook that got its kernel late, and so had no widget manager", async () => {
  const path = "late.ipynb";
  writeFileSync(join(lab.root, path), JSON.stringify(fileOf()));
  await page.evaluate(async (path) => {
    const kernelPreference = { shouldStart: false, canStart: true };
    const panel = await jupyterapp.commands.execute("docmanager:open", { path, kernelPreference });
    await panel.sessionContext.ready;
    await panel.sessionContext.changeKernel({ name: "cellwire" });
  }, path);
  const notebook = new Notebook(lab, page, path, { page });
  onTestFinished(() => notebook.close());
  await notebook.attach();
  await notebook.runAll();
  await notebook.setSource(1, "Late");
  await textOf(notebook.output(2)).toBe("late.ipynb: Late");
});

describe("rejects with the reason", () => {
  test.each([
    ["on a notebook's kernel", true],
    ["of its own", false],
  ])("in a console %s", async (_name, isShared) => {
    const kernelPreference = isShared ? { id: await kernelId(shared) } : { name: "cellwire" };
    const console = await page.evaluateHandle(
      async ([kernelPreference, code]) => {
        const panel = await jupyterapp.commands.execute("console:create", { kernelPreference });
        await panel.sessionContext.ready;
        await panel.console.inject(code);
        return panel;
      },
      [kernelPreference, `${IMPORTS} await thisNotebook()`],
    );
    onTestFinished(() => console.evaluate((panel) => panel.dispose()));
    await textOf(page.locator(".jp-CodeConsole")).toContain("as in a console");
  });

  test("under Voilà", async () => {
    const cell = `${IMPORTS} console.log(await thisNotebook().catch(String))`;
    writeFileSync(join(lab.root, "app.ipynb"), JSON.stringify(notebookOf([cell])));
    const response = await fetch(`${lab.url}/voila/render/app.ipynb?token=${lab.token}`);
    expect(await response.text()).toContain("no front end is showing it");
  });
});

test("follows a rename, the tab that was last used, and a reload, in Notebook 7 too", async () => {
  // In a page of its own, since a reload would bring back the other tests' tabs.
  await shared.close();
  const first = await lab.open(fileOf(), { name: "in/moved.ipynb" });
  await first.setSource(1, "Two");
  await first.runAll();
  await edit(first, ({ context }) => context.rename("renamed.ipynb"));
  await textOf(first.output(2)).toBe("in/renamed.ipynb: Two");
  await edit(first, ({ context }) => context.rename("moved.ipynb"));
  await first.reload();
  const earlier = first.errors.length;
  await first.setSource(1, "Lab");
  await textOf(first.output(2)).toBe("in/moved.ipynb: Lab");

  const other = new Notebook(lab, await lab.context.newPage(), first.path, {});
  await other.page.goto(`${lab.url}/notebooks/${first.path}`);
  await other.attach();
  const shows = (notebook, text) => textOf(notebook.output(2)).toBe(`in/moved.ipynb: ${text}`);
  await shows(other, "Lab");
  await other.run(2);
  await shows(other, "Two");
  await other.setSource(1, "Seven");
  await shows(other, "Seven");
  await first.setSource(1, "Lab again");
  await expect.poll(() => kernelValue(first, "nb.cells[1].source")).toBe("Lab again");
  expect(first.errors.slice(earlier)).toEqual([]);

  await first.page.close();
  await other.reload();
  await other.setSource(1, "Reloaded");
  await shows(other, "Reloaded");
  // Notebook 7 throws this one as it loads any notebook.
  expect(other.errors.filter(({ message }) => !message.includes("'schema'"))).toEqual([]);
});
