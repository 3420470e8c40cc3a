/** VS Code, as the tests of test/browser/ drive every front end. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "playwright-core";
import type { Driver, FrontEnd, Traffic } from "../support/front-end.js";
import { Notebook } from "./notebook.js";
import { startWorkbench, type Workbench } from "./workbench.js";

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
    for (let index = 0; index < count; index++) await this.#drawn(index);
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

  /** Playwright cannot scroll VS Code's list, so as much as can be stays in view. */
  override async reveal(index: number) {
    await super.reveal(index, "Default");
  }

  override async append(source: string) {
    const index = await super.append(source);
    await this.evaluate(async ({ vscode, notebook }, start) => {
      const cells = { ranges: [{ start, end: start + 1 }], document: notebook.uri };
      await vscode.commands.executeCommand("notebook.cell.collapseCellInput", cells);
    }, index);
    return index;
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

/** Lasts as long as the worker does. */
let starting: Promise<Workbench> | undefined;
let started = 0;

export async function startVsCode(): Promise<FrontEnd> {
  starting ??= startWorkbench();
  const code = await starting;
  const { context, log } = code;
  await code.page.setViewportSize({ width: 1280, height: 2400 });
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
      return notebook;
    },
    async stop() {
      for (const notebook of open) await notebook.close();
    },
  };
}
