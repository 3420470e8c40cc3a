import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";
import type { Untyped, Workbench } from "./workbench.js";

type Window = Pick<Workbench, "page" | "evaluate" | "command">;

/** How long VS Code lets an extension hold up a save. */
const SAVE_PATIENCE_MS = 1750;

const THEMES = {
  light: ["Light Modern", "vscode-light"],
  dark: ["Dark Modern", "vscode-dark"],
  "high contrast": ["Default High Contrast", "vscode-high-contrast"],
  "high contrast light": ["Default High Contrast Light", "vscode-high-contrast-light"],
};

/** One notebook, open in VS Code, in the shape of test/support/notebook.ts. One shows at a time. */
export class Notebook {
  readonly page: Page;
  readonly path: string;
  /** The document that holds all its outputs. */
  readonly outputs: FrameLocator;
  readonly #window: Window;

  constructor(window: Window, path: string) {
    this.#window = window;
    this.page = window.page;
    this.path = path;
    // The newest: the frame of a notebook that was just closed can stay behind.
    const webview = window.page.locator("iframe.webview:visible").last();
    this.outputs = webview.contentFrame().frameLocator("#active-frame");
  }

  evaluate(task: Parameters<Window["evaluate"]>[0], argument?: unknown): Promise<Untyped> {
    return this.#window.evaluate(task, argument, this.path);
  }

  /** Opens it, or brings it to the front. */
  async attach() {
    await this.evaluate(async ({ vscode }, path) => {
      const uri = vscode.Uri.file(path);
      if (vscode.window.activeNotebookEditor?.notebook.uri.fsPath === path) return;
      await vscode.window.showNotebookDocument(await vscode.workspace.openNotebookDocument(uri));
      await vscode.extensions.getExtension("cellwire.cellwire").activate();
    }, this.path);
  }

  /** A negative index counts from the end. */
  output(index: number): Locator {
    return this.outputs.locator(`[data-test-cell~="${index}"]`);
  }

  /** Resolves when the cell is done, whether or not it failed. */
  run(index: number) {
    return this.#execute(index, true);
  }

  start(index: number) {
    return this.#execute(index, false);
  }

  /** Resolves when every cell is done, or one has failed. */
  async runAll() {
    await this.attach();
    await this.evaluate(async ({ vscode, notebook }) => {
      const asked = Date.now();
      const cells = notebook.getCells().filter(({ kind }) => kind === vscode.NotebookCellKind.Code);
      const ended = new Promise((resolve) => {
        const watch = vscode.workspace.onDidChangeNotebookDocument(() => {
          const done = cells
            .map((cell) => cell.executionSummary)
            .filter((summary) => summary?.timing?.startTime >= asked && summary.timing.endTime);
          if (done.length === cells.length || done.some(({ success }) => !success))
            resolve(watch.dispose());
        });
      });
      await vscode.commands.executeCommand("notebook.execute");
      await ended;
    });
  }

  /** Appends a cell, and returns its index. */
  append(source: string): Promise<number> {
    return this.evaluate(async ({ vscode, notebook }, source) => {
      const cell = new vscode.NotebookCellData(vscode.NotebookCellKind.Code, source, "typescript");
      const edit = new vscode.WorkspaceEdit();
      edit.set(notebook.uri, [vscode.NotebookEdit.insertCells(notebook.cellCount, [cell])]);
      await vscode.workspace.applyEdit(edit);
      return notebook.cellCount - 1;
    }, source);
  }

  /** Appends a cell, runs it and returns its output area. */
  async add(source: string) {
    const index = await this.append(source);
    await this.run(index);
    return this.output(index);
  }

  async setSource(index: number, text: string) {
    await this.evaluate(
      async ({ vscode, notebook }, { index, text }) => {
        const { document } = notebook.getCells().at(index);
        const edit = new vscode.WorkspaceEdit();
        edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), text);
        await vscode.workspace.applyEdit(edit);
      },
      { index, text },
    );
  }

  async reveal(index: number, how = "AtTop") {
    await this.attach();
    await this.evaluate(
      ({ vscode, notebook }, [index, how]) => {
        const place = notebook.getCells().at(index).index;
        const editor = vscode.window.activeNotebookEditor;
        editor.selection = new vscode.NotebookRange(place, place + 1);
        editor.revealRange(editor.selection, vscode.NotebookEditorRevealType[how]);
      },
      [index, how],
    );
  }

  isDirty(): Promise<boolean> {
    return this.evaluate(({ notebook }) => notebook.isDirty);
  }

  /** Saves as a user does, and returns the file. */
  async save(): Promise<Untyped> {
    await this.attach();
    const started = Date.now();
    await this.#window.command("workbench.action.files.save");
    // VS Code may then have saved without the live HTML, which leaves the notebook to be saved again.
    if (Date.now() - started >= SAVE_PATIENCE_MS)
      await this.#window.command("workbench.action.files.save");
    return JSON.parse(readFileSync(this.path, "utf8"));
  }

  /** Saves, then has the outputs' page made anew, as moving the editor does. The kernel runs on. */
  async reload({ unsaved = false } = {}) {
    if (!unsaved) await this.save();
    await this.outputs.locator("body").evaluate((body) => body.toggleAttribute("data-old"));
    await this.#window.command("workbench.action.webview.reloadWebviewAction");
    await this.outputs
      .locator("body[data-test-notebook]:not([data-old])")
      .waitFor({ state: "attached" });
  }

  async restartKernel() {
    await this.#window.command("cellwire.restart");
  }

  async interrupt() {
    await this.#window.command("notebook.interruptExecution");
  }

  async setTheme(theme: keyof typeof THEMES) {
    const [name, kind] = THEMES[theme];
    await this.evaluate(
      ({ vscode }, name) =>
        vscode.workspace.getConfiguration().update("workbench.colorTheme", name, true),
      name,
    );
    await this.outputs
      .locator(`body[data-vscode-theme-kind="${kind}"]`)
      .waitFor({ state: "attached" });
  }

  async close() {
    await this.attach();
    const closing = this.#window.command("workbench.action.revertAndCloseActiveEditor");
    // A live output can be stored between the two steps, and VS Code then asks.
    const discard = this.page.getByRole("button", { name: "Don't Save" });
    while (await Promise.race([closing, setTimeout(500, "is open")]))
      if (await discard.isVisible()) await discard.click();
  }

  async #execute(index: number, wait: boolean) {
    await this.reveal(index);
    await this.evaluate(
      async ({ vscode, notebook }, { index, wait }) => {
        const cell = notebook.getCells().at(index);
        const asked = Date.now();
        const ended = new Promise((resolve) => {
          const watch = vscode.workspace.onDidChangeNotebookDocument(() => {
            // A late output brings the timing of the last run again.
            const { startTime, endTime } = cell.executionSummary?.timing ?? {};
            if (startTime >= asked && endTime) resolve(watch.dispose());
          });
        });
        const ranges = [{ start: cell.index, end: cell.index + 1 }];
        vscode.commands.executeCommand("notebook.cell.execute", { ranges, document: notebook.uri });
        if (wait) await ended;
      },
      { index, wait },
    );
  }
}
