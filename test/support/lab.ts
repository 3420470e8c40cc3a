import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { INotebookContent } from "@jupyterlab/nbformat";
import type { Page } from "playwright-core";
import { launchBrowser } from "./browser.js";
import { frontEndName } from "./front-end.js";
import { Notebook } from "./notebook.js";
import { type ServerOptions, startServer } from "./server.js";
import { type Settings, type Theme, writeSettings } from "./settings.js";

export type { Notebook };
export type Lab = Awaited<ReturnType<typeof startLab>>;

export interface OpenOptions {
  /** The file's path under the root folder. */
  name?: string;
  /** Opens the notebook beside the one in this page, which also saves a page load. */
  page?: Page;
  /** The front end, where the server has several. */
  app?: ServerOptions["app"];
  theme?: Theme;
  /** JupyterLab's settings for a new page, by plugin id. */
  settings?: Settings;
  /** The kernel for a list of cells; `cellwire` by default. */
  kernel?: string;
}

/**
 * Real JupyterLab and a browser, for a test that needs its own. Others take `sharedLab()`.
 *
 * @example
 * const lab = await startLab();
 * afterAll(lab.stop);
 * const notebook = await lab.open(["1 + 1"]);
 * await notebook.run(0);
 * expect(await notebook.output(0).innerText()).toContain("2");
 * await notebook.close();
 */
export async function startLab(options: ServerOptions = {}) {
  if (frontEndName !== "jupyter")
    throw new Error("Use startFrontEnd(), or name this file in test/browser/exceptions.ts.");
  const [starting, launching] = [startServer(options), launchBrowser()];
  const [server, browser] = await Promise.all([starting, launching]).catch(async (error) => {
    await Promise.allSettled([starting.then((s) => s.stop()), launching.then((b) => b.close())]);
    throw error;
  });
  // Pages share a context, so that JupyterLab's scripts come from the cache after the first.
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
  context.setDefaultTimeout(30_000);
  context.setDefaultNavigationTimeout(90_000);
  let opened = 0;

  async function open(cells: string[] | object, options: OpenOptions = {}) {
    const id = ++opened;
    const path = options.name ?? `notebook-${id}.ipynb`;
    const content = Array.isArray(cells) ? notebookOf(cells, options.kernel) : cells;
    const file = join(server.root, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(content));

    const notebook = new Notebook(server, options.page ?? (await context.newPage()), path, options);
    if (!options.page) {
      writeSettings(server.settingsFolder, options);
      const route =
        (options.app ?? server.app) === "lab" ? `lab/workspaces/test-${id}/tree` : "notebooks";
      const encoded = path.split("/").map(encodeURIComponent).join("/");
      await notebook.page.goto(`${server.url}/${route}/${encoded}?token=${server.token}`);
    }
    await notebook.attach();
    return notebook;
  }

  async function stop() {
    await browser.close();
    await server.stop();
  }
  return { ...server, browser, context, open, stop };
}

/** A notebook of code cells that have not run. */
export function notebookOf(cells: string[], kernel = "cellwire"): INotebookContent {
  return {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: kernel, display_name: kernel } },
    cells: cells.map((source, index) => ({
      id: `cell-${index}`,
      cell_type: "code",
      source,
      metadata: {},
      outputs: [],
      execution_count: null,
    })),
  };
}
