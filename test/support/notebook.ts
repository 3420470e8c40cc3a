import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { JSHandle, Locator, Page } from "playwright-core";
import type { Driver, Traffic } from "./front-end.js";
import type { OpenOptions } from "./lab.js";
import type { Server } from "./server.js";
import { THEMES, type Theme, writeSettings } from "./settings.js";

// biome-ignore lint/suspicious/noExplicitAny: JupyterLab's own types are not a dependency.
type Untyped = any;

declare global {
  var jupyterapp: Untyped;
}

let count = 0;

/** One notebook, open in a page. A negative cell index counts from the end. */
export class Notebook implements Driver {
  readonly page: Page;
  readonly body: Locator;
  readonly path: string;
  /** Uncaught errors in the page since this notebook was opened. */
  readonly errors: Error[] = [];
  /** JupyterLab's NotebookPanel, for `panel.evaluate((panel) => …)`. */
  panel!: JSHandle<Untyped>;
  readonly #server: Server;
  readonly #options: OpenOptions;
  readonly #id = String(++count);

  constructor(server: Server, page: Page, path: string, options: OpenOptions) {
    this.#server = server;
    this.#options = { ...options };
    this.page = page;
    this.body = page.locator("body");
    this.path = path;
    page.on("pageerror", (error) => this.errors.push(error));
  }

  /** Finds or opens the notebook's panel, and waits for its kernel. Call it after a page load. */
  async attach() {
    await this.page.waitForFunction(() => globalThis.jupyterapp, null, { timeout: 90_000 });
    this.panel = await this.page.evaluateHandle(
      async ({ path, id, beside }) => {
        await jupyterapp.restored;
        const options = beside ? { mode: "split-right" } : {};
        const panel =
          [...jupyterapp.shell.widgets("main")].find((widget) => widget.context?.path === path) ??
          (await jupyterapp.commands.execute("docmanager:open", { path, options }));
        panel.node.dataset.testNotebook = id;
        if (jupyterapp.shell.leftCollapsed === false) jupyterapp.shell.collapseLeft();
        await Promise.all([panel.context.ready, panel.revealed]);
        return panel;
      },
      { path: this.path, id: this.#id, beside: this.#options.page !== undefined },
    );
    await this.page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
    await this.#kernelReady();
  }

  cell(index: number): Locator {
    return this.page.locator(`[data-test-notebook="${this.#id}"] .jp-Cell`).nth(index);
  }

  output(index: number): Locator {
    return this.cell(index).locator(".jp-Cell-outputArea");
  }

  partsOf(output: Locator): Locator {
    return output.locator(".jp-OutputArea-output");
  }

  /** Resolves when the cell is done, whether or not it failed. */
  run(index: number) {
    return this.#execute(index, true);
  }

  /** Resolves once the cell has been handed to JupyterLab to run. */
  start(index: number) {
    return this.#execute(index, false);
  }

  async runAll() {
    await this.#command("notebook:run-all-cells");
  }

  append(source: string): Promise<number> {
    return this.panel.evaluate(({ model }, source) => {
      model.sharedModel.addCell({ cell_type: "code", source, metadata: { trusted: true } });
      return model.cells.length - 1;
    }, source);
  }

  async add(source: string) {
    const index = await this.append(source);
    await this.run(index);
    return this.output(index);
  }

  async setSource(index: number, text: string) {
    await this.panel.evaluate(
      ({ content }, { index, text }) => content.widgets.at(index).model.sharedModel.setSource(text),
      { index, text },
    );
  }

  execute(code: string): Promise<string> {
    return this.panel.evaluate(async ({ sessionContext }, code) => {
      const future = sessionContext.session.kernel.requestExecute({ code, store_history: false });
      let printed = "";
      future.onIOPub = ({ content }: Untyped) => {
        printed += content.text ?? content.evalue ?? "";
      };
      await future.done;
      return printed;
    }, code);
  }

  async clearOutput(index: number) {
    await this.panel.evaluate(
      ({ content }, at) => content.widgets.at(at).model.clearExecution(),
      index,
    );
  }

  async reveal(index: number) {
    await this.panel.evaluate(
      ({ content }, at) => content.scrollToItem(at < 0 ? content.widgets.length + at : at, "end"),
      index,
    );
  }

  async recordTraffic() {
    const record = await this.panel.evaluateHandle(({ sessionContext }) => {
      const record: Traffic = { sent: 0, received: [] };
      sessionContext.session.kernel.anyMessage.connect(
        (_: unknown, { direction, msg }: Untyped) => {
          if (direction === "send") return record.sent++;
          const text = JSON.stringify(msg.content);
          const bytes = (msg.buffers ?? []).reduce(
            (sum: number, one: ArrayBuffer) => sum + one.byteLength,
            text.length,
          );
          record.received.push({ text, bytes, isBridge: msg.header.msg_type.startsWith("comm") });
        },
      );
      return record;
    });
    return () => record.jsonValue();
  }

  async cutConnection() {
    const close = await this.panel.evaluateHandle(({ sessionContext }) => {
      const socket = sessionContext.session.kernel._ws;
      socket.onmessage = null;
      socket.send = () => {};
      return () => socket.close(4000);
    });
    return () => close.evaluate((call) => call());
  }

  /** Saves as a user does, and returns the file. */
  async save(): Promise<Untyped> {
    await this.#command("docmanager:save");
    return JSON.parse(readFileSync(join(this.#server.root, this.path), "utf8"));
  }

  /** Saves, then reloads the page. Another notebook in the page then needs `attach()`. */
  async reload({ unsaved } = { unsaved: false }) {
    if (!unsaved) await this.save();
    writeSettings(this.#server.settingsFolder, this.#options);
    await this.page.reload();
    await this.attach();
  }

  /** As behind a gateway, where the kernel's WebSocket agrees on no subprotocol. */
  async reloadWithoutBytes() {
    await this.page.addInitScript(() => {
      globalThis.WebSocket = new Proxy(WebSocket, { construct: (Real, [url]) => new Real(url) });
    });
    await this.reload();
  }

  async openAgain() {
    await this.save();
    const again = new Notebook(this.#server, await this.page.context().newPage(), this.path, {});
    await again.page.goto(`${this.#server.url}/lab/workspaces/again-${count}/tree/${this.path}`);
    await again.attach();
    return again;
  }

  async restartKernel() {
    await this.panel.evaluate(async ({ sessionContext }) => {
      await sessionContext.restartKernel();
      // JupyterLab can show "unknown" until the first cell runs, so ask the kernel itself.
      await sessionContext.session.kernel.requestKernelInfo();
    });
  }

  async interrupt() {
    await this.panel.evaluate((panel) => panel.sessionContext.session.kernel.interrupt());
  }

  async setTheme(theme: Theme) {
    this.#options.theme = theme;
    await this.#command("apputils:change-theme", { theme: THEMES[theme] });
    await this.page
      .locator(`body[data-jp-theme-name="${THEMES[theme]}"]`)
      .waitFor({ state: "attached" });
    await this.page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
  }

  /** Shuts the kernel down and closes the page, or only the tab if the page was given. */
  async close() {
    if (!this.#options.page) await this.page.close();
    else if (!this.page.isClosed()) await this.panel.evaluate((panel) => panel.dispose());
    const sessions: Untyped[] = await (await this.#server.api("sessions")).json();
    const session = sessions.find(({ path }) => path === this.path);
    if (session) await this.#server.api(`sessions/${session.id}`, { method: "DELETE" });
  }

  async #execute(index: number, wait: boolean) {
    await this.panel.evaluate(async ({ content }, index) => {
      const cell = content.widgets.at(index);
      if (!cell) throw new Error(`The notebook has no cell ${index}`);
      content.deselectAll();
      content.activeCellIndex = content.widgets.indexOf(cell);
      await content.scrollToItem(content.activeCellIndex);
    }, index);
    await this.#command("notebook:run-cell", {}, { wait, cell: index });
  }

  /** Commands act on the current widget, which in JupyterLab is the one that last had focus. */
  async #command(name: string, args: object = {}, how: { wait?: boolean; cell?: number } = {}) {
    await this.panel.evaluate(
      async (panel, { name, args, wait = true, cell }) => {
        const deadline = performance.now() + 30_000;
        while (jupyterapp.shell.currentWidget !== panel) {
          if (panel.isDisposed) throw new Error("The notebook is closed");
          if (performance.now() > deadline) {
            const dialog = document.querySelector(".jp-Dialog")?.textContent ?? "none";
            throw new Error(`The notebook cannot get the focus for ${name}. Dialog: ${dialog}`);
          }
          jupyterapp.shell.activateById(panel.id);
          await new Promise(requestAnimationFrame);
        }
        // In the command's own turn: JupyterLab moves the focus on timers, as after an input prompt.
        const { content } = panel;
        if (cell !== undefined)
          content.activeCellIndex = content.widgets.indexOf(content.widgets.at(cell));
        const done = jupyterapp.commands.execute(name, args);
        if (!wait) return;
        await done;
        // Text outputs are drawn on a later frame.
        await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
      },
      { name, args, ...how },
    );
  }

  /** A busy kernel counts as ready, so that a page can be reloaded while a cell runs. */
  async #kernelReady() {
    const ready = ({ sessionContext }: Untyped) => {
      const kernel = sessionContext.session?.kernel;
      const isUp = kernel?.connectionStatus === "connected" && /^(idle|busy)$/.test(kernel.status);
      return isUp && sessionContext.isReady;
    };
    await this.page.waitForFunction(ready, this.panel, { timeout: 60_000 }).catch((cause) => {
      const log = this.#server.log().slice(-3000);
      throw new Error(`The kernel of ${this.path} did not start:\n${log}`, { cause });
    });
  }
}
