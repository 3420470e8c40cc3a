import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkout } from "../../support/scratch.js";
import { Notebook } from "../notebook.js";
import type { Workbench } from "../workbench.js";
import { COUNTER, textOf } from "./shared.js";

export function commands(code: Workbench) {
  async function fromPalette(title: string) {
    await code.command("workbench.action.quickOpen", `>${title}`);
    await code.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).click();
  }

  test("New Notebook makes one that runs before it is saved", async () => {
    const packages = join(code.root, "node_modules");
    mkdirSync(packages);
    symlinkSync(checkout, join(packages, "cellwire"));
    onTestFinished(() => rmSync(packages, { recursive: true }));
    await fromPalette("Cellwire: New Notebook");
    const active = () =>
      code.evaluate(({ vscode }) => vscode.window.activeNotebookEditor?.notebook.uri.fsPath);
    await expect.poll(active).toMatch(/^Untitled-\d+\.ipynb$/);
    const notebook = new Notebook(code, await active());
    onTestFinished(() => notebook.close());
    await notebook.setSource(0, COUNTER);
    await code.page.locator(".notebook-toolbar-container").getByText("Run All").click();
    await notebook.output(0).getByRole("button").click();
    await textOf(notebook.output(0)).toBe("Count: 1");
  });

  test("Serve opens the notebook as an app, with its unsaved edits, until it is stopped", async () => {
    const notebook = await code.open([""]);
    onTestFinished(() => notebook.close());
    await notebook.setSource(0, COUNTER);
    const opening = code.context.waitForEvent("page");
    await code.page.locator(".notebook-toolbar-container").getByText("Serve").click();
    const notice = code.notice("Serving notebook");
    const [address] = /http:\S+\//.exec(await notice.innerText()) ?? [];
    const app = await opening;
    onTestFinished(() => app.close());
    // code-server has turned the address into one of its proxy, which is off.
    await app.waitForURL(new RegExp(`/${new URL(address).port}/`));
    await app.goto(address);
    await app.getByRole("button", { name: "Count: 0" }).click();
    await app.getByRole("button", { name: "Count: 1" }).waitFor();
    await fromPalette("Cellwire: Stop Serving");
    await expect
      .poll(() =>
        fetch(address).then(
          () => "up",
          () => "down",
        ),
      )
      .toBe("down");
  });
}
