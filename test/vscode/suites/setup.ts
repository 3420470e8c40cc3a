import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkout } from "../../support/scratch.js";
import { notebookOf, type Workbench, write } from "../workbench.js";
import { textOf } from "./shared.js";

export function setup(code: Workbench) {
  async function open(...args: Parameters<Workbench["open"]>) {
    const notebook = await code.open(...args);
    onTestFinished(() => notebook.close());
    return notebook;
  }
  const kernelButton = code.page.locator(".kernel-action-view-item");

  test("a notebook that names no kernel is offered Cellwire, and becomes TypeScript", async () => {
    const notebook = await open({ ...notebookOf([""]), metadata: {} });
    await kernelButton.click();
    await code.page.locator(".quick-input-list .monaco-list-row", { hasText: "Cellwire" }).click();
    await expect
      .poll(() => notebook.evaluate(({ notebook }) => notebook.cellAt(0).document.languageId))
      .toBe("typescript");
    await notebook.setSource(0, "6 * 7 as number");
    await notebook.run(0);
    await textOf(notebook.output(0)).toBe("42");
    const { metadata, cells } = await notebook.save();
    expect(metadata).toMatchObject({
      kernelspec: { name: "cellwire" },
      language_info: { file_extension: ".tsx" },
    });
    expect(cells[0].metadata).toEqual({});
  });

  test("a Python notebook is left alone, even if Cellwire is picked for it", async () => {
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    const notebook = await open({ ...notebookOf(["1 + 1"]), metadata: { kernelspec } });
    await textOf(kernelButton).toBe("Select Kernel");
    await code.command("notebook.selectKernel", { id: "cellwire", extension: "cellwire.cellwire" });
    await code.notice("is for another language").waitFor();
    await code.command("notebook.execute");
    expect(await notebook.isDirty()).toBe(false);
    const cell = await notebook.evaluate(({ notebook }) => [
      notebook.cellAt(0).document.languageId,
      notebook.cellAt(0).outputs,
    ]);
    expect(cell).toEqual(["python", []]);
  });

  test("a folder without Cellwire is offered it, and the cell then runs", async () => {
    // With no dependencies of its own, npm has nothing to download.
    const clone = join(code.root, "my $(clone)");
    write(join(clone, "package.json"), '{ "name": "cellwire", "version": "0.1.0" }');
    symlinkSync(join(checkout, "dist"), join(clone, "dist"));
    const project = join(code.root, "bare");
    write(join(project, "package.json"), "{}");
    const notebook = await open(["1 + 1"], { name: "bare/deep/a.ipynb" });
    await notebook.start(0);
    await code.notice("Cellwire is not installed").getByRole("button", { name: "Install" }).click();
    await code.answer("../my $(clone)");
    await textOf(notebook.output(0)).toBe("2");
    expect(readFileSync(join(project, "package.json"), "utf8")).toContain("file:../my $(clone)");
  });

  test("a version that does not fit says so", async () => {
    const root = join(code.root, "other", "node_modules", "cellwire");
    write(join(root, "package.json"), '{ "name": "cellwire", "version": "7.0.0" }');
    const notebook = await open(["1"], { name: "other/a.ipynb" });
    for (const [file, text, complaint] of [
      ["README.md", "", "is not built"],
      ["dist/cli.js", "", "is too old for this extension"],
      ["dist/vscode.json", '{ "protocol": 99 }', "needs a newer extension"],
    ]) {
      write(join(root, file), text);
      await notebook.start(0);
      await code.notice(new RegExp(`Cellwire 7.0.0 in .* ${complaint}`)).waitFor();
    }
  });
}
