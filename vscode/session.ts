import { basename } from "node:path";
import {
  type NotebookCell,
  type NotebookCellExecution,
  type NotebookController,
  type NotebookDocument,
  type NotebookRendererMessaging,
  type OutputChannel,
  window,
} from "vscode";
import { findInstallation } from "./installation.js";
import { KernelClient } from "./kernel-client.js";
import { adopt, folderOf, setMetadata } from "./notebooks.js";
import { reportOrInstall } from "./offer-install.js";
import { OutputEditor } from "./output-editor.js";
import { Pages } from "./pages.js";

export interface Services {
  controller: NotebookController;
  messaging: NotebookRendererMessaging;
  log: OutputChannel;
}

/** One open notebook: its queue of cells, and its kernel, which starts on first need. */
export class Session {
  readonly pages: Pages;
  readonly #notebook: NotebookDocument;
  readonly #services: Services;
  readonly #editor: OutputEditor;
  readonly #queue: NotebookCellExecution[] = [];
  #starting: Promise<KernelClient> | undefined;
  #kernel: KernelClient | undefined;
  #isWorking = false;

  constructor(notebook: NotebookDocument, services: Services) {
    this.#notebook = notebook;
    this.#services = services;
    this.#editor = new OutputEditor(services.controller);
    this.pages = new Pages(notebook, services.messaging, this.#editor);
  }

  /** Rejects if there is no Cellwire that can run. */
  kernel(): Promise<KernelClient> {
    if (this.#starting) return this.#starting;
    const folder = folderOf(this.#notebook);
    const starting: Promise<KernelClient> = findInstallation(folder).then((installation) => {
      if (this.#starting !== starting) throw new Error("The kernel was stopped as it started.");
      this.#kernel = new KernelClient({
        installation,
        folder,
        editor: this.#editor,
        pages: this.pages,
        log: (text) => this.#services.log.append(text),
        died: (how) => void this.#reportDeath(how),
      });
      return this.#kernel;
    });
    starting.catch(() => {
      if (this.#starting === starting) this.#starting = undefined;
    });
    this.#starting = starting;
    return starting;
  }

  run(cells: NotebookCell[]): void {
    for (const cell of cells)
      this.#queue.push(this.#services.controller.createNotebookCellExecution(cell));
    if (!this.#isWorking) void this.#work();
  }

  async prepareToSave(): Promise<void> {
    await this.pages.store();
    await this.#editor.counts.restore(this.#notebook);
  }

  interrupt(): void {
    this.#dropQueue();
    this.#kernel?.interrupt();
  }

  /** The next cell to run starts a new kernel. */
  stop(): void {
    const kernel = this.#kernel;
    this.#forgetKernel();
    kernel?.stop();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    try {
      await adopt(this.#notebook);
      while (this.#queue.length > 0) {
        const kernel = await this.kernel();
        await this.#describeLanguage(kernel);
        if (kernel !== this.#kernel) continue;
        const execution = this.#queue.shift();
        if (!execution) break;
        if (execution.cell.index < 0) execution.end(undefined);
        // What is queued after a restart is for the new kernel.
        else if (!(await kernel.run(execution)) && kernel === this.#kernel) this.#dropQueue();
      }
    } catch (error) {
      const cells = this.#queue.map(({ cell }) => cell);
      this.#dropQueue();
      if (cells.length > 0) void this.#runOnceInstalled(error, cells);
    } finally {
      this.#isWorking = false;
    }
  }

  /** JupyterLab would add this anyway, and without it VS Code saves no execution counts. */
  async #describeLanguage(kernel: KernelClient): Promise<void> {
    if (this.#notebook.metadata.metadata?.language_info?.mimetype) return;
    const info = await kernel.ask("kernel_info_request", {});
    if (info) await setMetadata(this.#notebook, { language_info: info.language_info });
  }

  async #runOnceInstalled(error: unknown, cells: NotebookCell[]): Promise<void> {
    const isInstalled = await reportOrInstall(error, this.#services.log);
    if (isInstalled && !this.#isWorking && !this.#notebook.isClosed)
      this.run(cells.filter(({ index }) => index >= 0));
  }

  #dropQueue(): void {
    for (const execution of this.#queue.splice(0)) execution.end(undefined);
    this.#editor.flush();
  }

  #forgetKernel(): void {
    this.#starting = undefined;
    this.#kernel = undefined;
    this.#dropQueue();
  }

  async #reportDeath(how: string): Promise<void> {
    this.#forgetKernel();
    const name = basename(this.#notebook.uri.path);
    const message = `The Cellwire kernel of ${name} ${how}. Running a cell starts a new one.`;
    if (await window.showErrorMessage(message, "Show Log")) this.#services.log.show();
  }
}
