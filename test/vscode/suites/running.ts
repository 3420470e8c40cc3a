import { join } from "node:path";
import { expect, test } from "vitest";
import type { Notebook } from "../notebook.js";
import { type Workbench, write } from "../workbench.js";
import { savedOutputs, shareNotebook, textOf } from "./shared.js";

export function running(code: Workbench) {
  let notebook: Notebook;
  shareNotebook(code, (shared) => {
    notebook = shared;
  });
  const cursor = () =>
    code.evaluate(({ vscode }) => {
      const { document, selection } = vscode.window.activeTextEditor ?? {};
      return document?.lineAt(selection.active.line).text;
    });

  test("streams and a result keep their order, and are saved as Jupyter's", async () => {
    const output = await notebook.add(`console.log("a\\u2028"); await new Promise(setImmediate);
      console.log("b"); console.error("c"); process.cwd().split("/").at(-1)`);
    await textOf(output).toMatch(/^a\s+b\s+c\s+.project.$/);
    const cell = (await notebook.save()).cells.at(-1);
    expect(cell.outputs).toMatchObject([
      { output_type: "stream", name: "stdout", text: ["a\u2028\n", "b\n"] },
      { output_type: "stream", name: "stderr", text: ["c\n"] },
      { output_type: "execute_result", execution_count: cell.execution_count },
    ]);
    expect(cell.execution_count).toBeGreaterThan(1);
  });

  test("an error's places lead to the line of a cell or a file, and are saved as text", async () => {
    write(join(code.root, "project", "lib.ts"), "export function call(f) {\n  f(); // here\n}\n");
    await notebook.add(`function fail() {\n  throw new Error("<b>No</b>");\n}`);
    const output = await notebook.add(`import { call } from "./lib.ts";\ncall(fail)`);
    await textOf(output).toContain("Error: <b>No</b>");
    expect(JSON.stringify(await savedOutputs(notebook))).not.toContain("href");
    await output.getByRole("link", { name: /^In\[\d+\]:2:9$/ }).click();
    await expect.poll(cursor).toContain("throw new Error");
    await notebook.reveal(-1);
    await output.getByRole("link", { name: /lib\.ts:2/ }).click();
    await expect.poll(cursor).toBe("  f(); // here");
    await code.command("workbench.action.closeActiveEditor");
  });

  test("an interrupt stops a loop and the queue behind it, and keeps the variables", async () => {
    const spinning = await notebook.append(`let kept = 7; console.log("on"); while (true);`);
    await notebook.start(spinning);
    await textOf(notebook.output(spinning)).toBe("on");
    await notebook.start(await notebook.append("kept = 0"));
    await notebook.interrupt();
    await notebook.reveal(spinning);
    await textOf(notebook.output(spinning)).toContain("Interrupted");
    await textOf(await notebook.add("kept")).toBe("7");
  });

  test("prompt asks in an input box, hides a password, and Escape interrupts", async () => {
    const index = await notebook.append(
      `console.log(await prompt("Name?")); await prompt("Key?", { password: true })`,
    );
    await notebook.start(index);
    await code.page.locator(".quick-input-title", { hasText: "Name?" }).waitFor();
    await code.answer("Ada");
    await code.page.locator(".quick-input-widget input[type=password]").press("Escape");
    await textOf(notebook.output(index)).toMatch(/^Ada\s+Interrupted/);
  });

  test("late outputs and updates reach their own cell, and leave its status alone", async () => {
    await notebook.add(`const gate = {};
      const first = display("one"); console.log("early");
      void new Promise((open) => (gate.open = open)).then(() => setTimeout(() => {
        console.log("late"); first.update(<b>two</b>); display("three");
      }, 200));`);
    const summary = () =>
      notebook.evaluate(({ notebook }) => notebook.getCells().at(-2).executionSummary);
    await notebook.append("gate.open()");
    const before = await summary();
    await notebook.run(-1);
    await notebook.reveal(-2);
    // VS Code places outputs by their offsets, not by their order in the page.
    const fromTop = () =>
      notebook
        .output(-2)
        .locator(".output")
        .evaluateAll((parts) =>
          parts
            .sort((a, b) => a.getBoundingClientRect().y - b.getBoundingClientRect().y)
            .map((part) => part.textContent.trim()),
        );
    await expect.poll(fromTop).toEqual(["two", "early\nlate", "'three'"]);
    await expect.poll(summary).toEqual(before);
    await notebook.setSource(-1, "edited");
    const counts = (await notebook.save()).cells.slice(-2).map((cell) => cell.execution_count);
    expect(counts).toEqual([before.executionOrder, before.executionOrder + 1]);
  });

  test("a cell whose output never stops changing runs each time that it is asked to", async () => {
    await notebook.add("let runs = 0, ticker;");
    const output = await notebook.add(`clearInterval(ticker); console.log("run", ++runs);
      const frame = display(0); let frames = 0;
      ticker = setInterval(() => frame.update(++frames), 1); undefined`);
    for (let run = 2; run <= 4; run++) {
      await textOf(output).toMatch(/\s[1-9]\d+$/);
      await notebook.start(-1);
      await textOf(output).toContain(`run ${run}`);
    }
    await notebook.add("clearInterval(ticker)");
    // It lent the executions.
    expect((await notebook.save()).cells[0].execution_count).toBe(1);
  });

  test("an update brings its metadata, and outputs can be cleared", async () => {
    const output = await notebook.add(`console.log("gone"); clearOutput({ wait: true });
      const dot = (width) => image(Buffer.from("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==", "base64"), { width });
      const picture = display(dot(30)); console.log("kept");`);
    const width = () => output.locator("img").evaluate((image) => image.clientWidth);
    await expect.poll(width).toBe(30);
    await notebook.add("picture.update(dot(50))");
    await notebook.reveal(-2);
    await expect.poll(width).toBe(50);
    expect(await savedOutputs(notebook, -2)).toMatchObject([
      { metadata: { "image/png": { width: 50 } } },
      { text: ["kept\n"] },
    ]);
  });

  test("a cell that shows the same again can still add to it", async () => {
    const output = await notebook.add(`display(1); console.log("a"); clearOutput();
      display(1); console.log("a"); await new Promise((go) => setTimeout(go, 100));
      clearOutput({ wait: true }); display(1); console.log("a");
      await new Promise((go) => setTimeout(go, 100)); console.log("b");`);
    await textOf(output).toMatch(/^1\s+a\s+b$/);
  });

  test("a flood of text is stored whole", async () => {
    await notebook.add("for (let i = 0; i < 20000; i++) console.log(i)");
    const text = (await savedOutputs(notebook)).flatMap(({ text }) => text).join("");
    expect(text).toBe(Array.from({ length: 20000 }, (_, i) => `${i}\n`).join(""));
  });

  test("a deleted cell's routes end", async () => {
    await notebook.add(`app.get("/doomed", (c) => c.text("here"));`);
    await code.command("notebook.cell.delete");
    await textOf(await notebook.add(`(await app.request("/doomed")).status`)).toBe("404");
  });

  test("Run All stops at a failure", async () => {
    await notebook.evaluate(async ({ vscode, notebook }) => {
      const edit = new vscode.WorkspaceEdit();
      const all = new vscode.NotebookRange(0, notebook.cellCount);
      edit.set(notebook.uri, [vscode.NotebookEdit.deleteCells(all)]);
      await vscode.workspace.applyEdit(edit);
    });
    for (const source of ["1", "throw 2", "3"]) await notebook.append(source);
    await notebook.runAll();
    await notebook.reveal(0);
    await textOf(notebook.output(1)).toContain("2");
    expect((await notebook.save()).cells.map(({ outputs }) => outputs.length)).toEqual([1, 1, 0]);
  });
}
