import { type ChildProcess, spawn } from "node:child_process";
import { basename } from "node:path";
import {
  type Disposable,
  env,
  type NotebookDocument,
  type OutputChannel,
  Uri,
  window,
} from "vscode";
import { findInstallation } from "./installation.js";
import { folderOf } from "./notebooks.js";
import { reportOrInstall } from "./offer-install.js";

interface Server {
  child: ChildProcess;
  address?: string;
}

/** The notebooks that `cellwire serve` is serving. Each follows its file as that is saved. */
export class Apps implements Disposable {
  readonly #log: OutputChannel;
  readonly #servers = new Map<NotebookDocument, Server>();

  constructor(log: OutputChannel) {
    this.#log = log;
  }

  async serve(notebook: NotebookDocument): Promise<void> {
    if (notebook.isUntitled) {
      void window.showErrorMessage("Save the notebook first: it is served from its file.");
      return;
    }
    if (notebook.isDirty && !(await notebook.save())) return;
    try {
      const { node, cli, env } = await findInstallation(folderOf(notebook));
      if (this.#servers.has(notebook)) return await this.#show(notebook);
      const args = [cli, "serve", notebook.uri.fsPath, "--port", "0", "--no-browser", "--watch"];
      const options = { cwd: folderOf(notebook), env, windowsHide: true };
      this.#follow(notebook, { child: spawn(node, args, options) });
    } catch (error) {
      if (await reportOrInstall(error, this.#log)) await this.serve(notebook);
    }
  }

  stop(notebook: NotebookDocument): void {
    this.#servers.get(notebook)?.child.kill();
    this.#servers.delete(notebook);
  }

  dispose(): void {
    for (const notebook of this.#servers.keys()) this.stop(notebook);
  }

  #follow(notebook: NotebookDocument, server: Server): void {
    this.#servers.set(notebook, server);
    let printed = "";
    const read = (text: string): void => {
      this.#log.append(text);
      if (server.address) return;
      printed += text;
      server.address = /http:\/\/\S+(?=\s)/.exec(printed)?.[0];
      if (server.address) void this.#show(notebook);
    };
    const { child } = server;
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", read);
    child.on("error", ({ message }) => read(`${message}\n`));
    child.on("close", async () => {
      if (this.#servers.get(notebook) !== server) return;
      this.#servers.delete(notebook);
      const message = `The server of ${basename(notebook.uri.path)} has stopped.`;
      if (await window.showErrorMessage(message, "Show Log")) this.#log.show();
    });
  }

  async #show(notebook: NotebookDocument): Promise<void> {
    const address = this.#servers.get(notebook)?.address;
    if (!address) return;
    // From a remote window, this forwards the port.
    void env.openExternal(Uri.parse(address));
    const message = `Serving ${basename(notebook.uri.path)} at ${address}`;
    if (await window.showInformationMessage(message, "Stop")) this.stop(notebook);
  }
}
