/** VS Code, as the tests of test/browser/ drive every front end. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "playwright-core";
import type { Driver, FrontEnd, Traffic } from "../support/front-end.js";
import { Notebook } from "./notebook.js";
import { startWorkbench, type Workbench } from "./workbench.js";

/** Enough for the whole of an example. */
const HEIGHT = 3200;

class SharedNotebook extends Notebook implements Driver {
  readonly body = this.outputs.locator("body");
  readonly errors: Error[] = [];
  readonly #code: Workbench;
  #isClosed = false;
  readonly #noteError = (error: Error) => {
    // The workbench's own are none of the outputs'.
    if (!error.stack?.includes("/workbench.js")) this.errors.push(error);
  };

  constructor(code: Workbench, path: string) {
    super(code, path);
    this.#code = code;
    this.page.on("pageerror", this.#noteError);
  }

  /** Markdown is drawn in a shadow root, whose text is not its container's. */
  partsOf(output: Locator) {
    return output.locator(".output_container #preview, .output_container:not(:has(#preview))");
  }

  override async run(index: number) {
    await super.run(index);
    await this.#drawn(index);
  }

  /** VS Code draws an output only once it has been in view. */
  override async runAll() {
    await super.runAll();
    const count = await this.evaluate(({ notebook }) => notebook.cellCount);
    await this.page.setViewportSize({ ...this.page.viewportSize(), height: HEIGHT });
    for (let index = 0; index < count; index++)
      if (index === count - 1 || !(await this.output(index).count())) await this.#drawn(index);
    await super.reveal(0);
  }

  /** VS Code runs nothing but cells, so this goes straight to the kernel. */
  execute(source: string): Promise<string> {
    return this.evaluate(async ({ pipe }, code) => {
      const request = { channel: "shell", id: crypto.randomUUID(), type: "execute_request" };
      let [unread, printed] = ["", ""];
      await new Promise((resolve) => {
        pipe.on("data", function read(chunk) {
          const lines = (unread + chunk).split("\n");
          unread = lines.pop();
          for (const line of lines.filter((one) => one.includes(request.id))) {
            const { type, content } = JSON.parse(line);
            if (type === "execute_reply") resolve(pipe.off("data", read));
            else printed += content.text ?? content.evalue ?? "";
          }
        });
        pipe.write(`${JSON.stringify({ ...request, content: { code, store_history: false } })}\n`);
      });
      return printed;
    }, source);
  }

  /** Playwright cannot scroll VS Code's list, so earlier cells stay in view, with room to grow. */
  override async reveal(index: number) {
    await super.reveal(index, "InCenter");
  }

  override async append(source: string) {
    const index = await super.append(source);
    await this.collapseCode(index);
    return index;
  }

  /** From this cell to the last. */
  async collapseCode(first: number) {
    await this.evaluate(async ({ vscode, notebook }, first) => {
      const ranges = notebook
        .getCells()
        .filter(({ index, kind }) => index >= first && kind === vscode.NotebookCellKind.Code)
        .map(({ index }) => ({ start: index, end: index + 1 }));
      const cells = { ranges, document: notebook.uri };
      await vscode.commands.executeCommand("notebook.cell.collapseCellInput", cells);
    }, first);
  }

  async clearOutput(index: number) {
    await this.reveal(index);
    await this.#code.command("notebook.cell.clearOutputs");
  }

  /** Its channel never carries bytes. */
  reloadWithoutBytes() {
    return this.reload();
  }

  async openAgain(): Promise<never> {
    throw new Error("Each window of VS Code has kernels of its own.");
  }

  async cutConnection(): Promise<never> {
    throw new Error("VS Code's channel loses nothing.");
  }

  /** The port is the outer frame's, which outlasts the page. */
  async mute() {
    await this.body.evaluate(() => {
      const { prototype } = parent.MessagePort;
      const { postMessage } = prototype;
      prototype.postMessage = function (message, ...rest) {
        if (message?.data?.message?.message?.type !== "envelope")
          postMessage.call(this, message, ...rest);
      };
      addEventListener("pagehide", () => Object.assign(prototype, { postMessage }));
    });
  }

  async recordTraffic() {
    const record = await this.body.evaluateHandle(() => {
      const traffic: Traffic = { sent: 0, received: [] };
      addEventListener("message", ({ data }) => {
        const isBridge = data.message?.type === "envelope";
        if (!isBridge && !/^(html|showOutput)$/.test(data.type)) return;
        const text = isBridge
          ? JSON.stringify(data.message)
          : new TextDecoder().decode(data.content?.output?.valueBytes);
        traffic.received.push({ text, bytes: text.length, isBridge });
      });
      const { prototype } = parent.MessagePort;
      const { postMessage } = prototype;
      prototype.postMessage = function (message, ...rest) {
        if (message?.data?.message?.message?.type === "envelope") traffic.sent++;
        postMessage.call(this, message, ...rest);
      };
      return traffic;
    });
    return () => record.jsonValue();
  }

  override async close() {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.page.off("pageerror", this.#noteError);
    // The driver keeps the document, which a last output would make dirty, and so open again.
    await this.attach();
    await this.restartKernel();
    await super.close();
  }

  async #drawn(index: number) {
    const id = await this.evaluate(
      ({ notebook }, at) => notebook.getCells().at(at).outputs.at(-1)?.id,
      index,
    );
    if (!id) return;
    await this.reveal(index);
    await this.output(index).waitFor({ state: "attached" });
    await this.body.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
    await this.reveal(index);
  }
}

/** Drawing the workbench took most of a test's time, and these tests look only at outputs. */
const BARE_SETTINGS = {
  "breadcrumbs.enabled": false,
  "notebook.cellToolbarLocation": { default: "hidden" },
  "notebook.globalToolbar": false,
  "notebook.insertToolbarLocation": "hidden",
  "notebook.showCellStatusBar": "hidden",
  "typescript.tsserver.useSyntaxServer": "never",
  "typescript.validate.enable": false,
  "window.commandCenter": false,
  "workbench.activityBar.location": "hidden",
  "workbench.editor.editorActionsLocation": "hidden",
  "workbench.editor.showTabs": "none",
  "workbench.layoutControl.enabled": false,
  "workbench.statusBar.visible": false,
};
const BARE_STYLE = `
  .cell-list-container .monaco-list-row, .notebook-overview-ruler-container { display: none !important }
  * { border-radius: 0 !important; animation: none !important; transition: none !important }`;

async function startBareWorkbench() {
  const code = await startWorkbench(BARE_SETTINGS);
  await code.page.addStyleTag({ content: BARE_STYLE });
  return code;
}

/** The next file has the same window. */
async function leaveAsFound({ page, context, command, evaluate }: Workbench) {
  for (const other of context.pages()) if (other !== page) await other.close();
  page.removeAllListeners("request");
  await command("workbench.action.closeQuickOpen");
  await command("notifications.clearAll");
  await evaluate(({ vscode }) =>
    vscode.workspace.getConfiguration().update("workbench.colorTheme", undefined, true),
  );
  await page.locator(".monaco-workbench.vs").waitFor();
}

/** Lasts as long as the worker does. */
let starting: Promise<Workbench> | undefined;
let started = 0;

export async function startVsCode(): Promise<FrontEnd> {
  starting ??= startBareWorkbench();
  const code = await starting;
  const { context, log } = code;
  await code.page.setViewportSize({ width: 1280, height: HEIGHT });
  const folder = join("project", `file-${++started}`);
  mkdirSync(join(code.root, folder));
  const open = new Set<SharedNotebook>();
  return {
    root: join(code.root, folder),
    browser: context.browser(),
    context,
    log,
    async open(cells, { name = `notebook-${open.size}.ipynb` } = {}) {
      const notebook = new SharedNotebook(code, code.create(cells, join(folder, name)));
      open.add(notebook);
      await notebook.attach();
      // The bare window does not show when the extension has selected it.
      await code.command("notebook.selectKernel", {
        id: "cellwire",
        extension: "cellwire.cellwire",
      });
      await notebook.collapseCode(0);
      return notebook;
    },
    async stop() {
      // A question that a failed test left open would block the next file too.
      await code.page.keyboard.press("Escape");
      for (const notebook of open) await notebook.close();
      await leaveAsFound(code);
    },
  };
}
