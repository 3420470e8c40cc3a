import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { launchBrowser } from "../browser.js";
import type { FrontEnd } from "../front-end.js";
import { notebookOf } from "../lab.js";
import { scratchFolder } from "../scratch.js";
import { type Served, startServe } from "../serve.js";
import { ServedNotebook, watchSocket } from "./notebook.js";

/** A page is sent with a place for each cell, so the file has empty ones for those to come. */
const SPARE_CELLS = 100;
/** For the tests of large files and busy loops. All other limits are the server's defaults. */
const LIMITS = { CELLWIRE_MAX_UPLOAD_MIB: "256", CELLWIRE_MAX_LOOP_SECONDS: "120" };

/** Lasts as long as the worker does. */
let launching: Promise<Browser> | undefined;

/** A browser context, and a server for each notebook, as each has a kernel in Jupyter. */
export async function startSite(): Promise<FrontEnd> {
  const root = scratchFolder("notebooks");
  launching ??= launchBrowser();
  const browser = await launching;
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
  context.setDefaultTimeout(30_000);
  await context.addInitScript(watchSocket);
  const servers: Served[] = [];

  async function open(cells: string[] | object, options: { name?: string; page?: Page } = {}) {
    const content = Array.isArray(cells) ? notebookOf(cells) : cells;
    const sources = content.cells.map(({ source }) => [source].flat().join(""));
    const spare = notebookOf([...sources, ...Array(SPARE_CELLS).fill("")]).cells;
    const all = [...content.cells, ...spare.slice(sources.length)];
    const path = join(root, options.name ?? `notebook-${servers.length}.ipynb`);
    writeFileSync(path, JSON.stringify({ ...content, cells: all }));
    const [server, page] = await Promise.all([
      startServe(path, [], LIMITS, join(process.env.CELLWIRE_TEST_DRIVERS, "launcher.js")),
      context.newPage(),
    ]);
    servers.push(server);
    const notebook = new ServedNotebook(server, page, sources, all.length);
    await page.goto(server.url);
    // A cell that never yields would keep the server from taking the connection.
    await page.waitForFunction(() => watched.isHeard);
    return notebook;
  }

  async function stop() {
    await context.close();
    await Promise.all(servers.map((server) => server.stop("SIGKILL")));
  }
  const log = () => servers.map((server) => server.log()).join("");
  return { root, browser, context, log, open, stop };
}
