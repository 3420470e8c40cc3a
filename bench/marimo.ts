/** marimo's editor, with a server and a browser of its own. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launchBrowser } from "../test/support/browser.js";
import { startDaemon } from "../test/support/daemon.js";
import { emptyJupyterEnv } from "../test/support/python.js";
import { scratchFolder } from "../test/support/scratch.js";
import { freePort } from "../test/support/server.js";
import type { Live } from "./live.js";
import { python } from "./peers.js";
import { probe } from "./probe.js";

const SETTINGS = "[runtime]\nauto_instantiate = true\n";
/** No name resolves, so the editor reaches nothing but its own server. */
const OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"];
const START_MS = 90_000;

function fileOf(cells: string[]): string {
  const functions = cells.map(
    (cell) => `@app.cell\ndef _():\n${cell.replace(/^/gm, "    ")}\n    return\n`,
  );
  return ["import marimo\napp = marimo.App()\n", ...functions].join("\n");
}

/** Opens and runs a notebook whose first cell shows a control, and whose last follows it. */
export async function openInMarimo(cells: string[]): Promise<Live> {
  const cwd = scratchFolder("marimo");
  writeFileSync(join(cwd, "notebook.py"), fileOf(cells));
  writeFileSync(join(cwd, ".marimo.toml"), SETTINGS);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = { ...emptyJupyterEnv(), HOME: cwd, XDG_CONFIG_HOME: cwd, XDG_STATE_HOME: cwd };
  const server = await startDaemon(
    [
      ...[python, "-m", "marimo", "edit", "notebook.py", "--host=127.0.0.1", `--port=${port}`],
      ...["--headless", "--no-token", "--skip-update-check"],
    ],
    `${url}/health`,
    { cwd, env: { ...env, MARIMO_SERVER_SKIP_UPDATE_CHECK: "1" } },
  );
  const launching = launchBrowser(OFFLINE);
  const close = async (): Promise<void> => {
    await launching.then((browser) => browser.close()).finally(() => server.stop());
  };
  try {
    const page = await (await launching).newPage({ viewport: { width: 1280, height: 900 } });
    await page.goto(url, { timeout: START_MS });
    const outputs = page.locator(".output-area");
    await outputs.nth(cells.length - 1).waitFor({ timeout: START_MS });
    const handle = await page.evaluateHandle(probe, undefined);
    return { page, controls: outputs.first(), output: outputs.last(), probe: handle, close };
  } catch (cause) {
    await close();
    throw new Error(`marimo did not show its notebook:\n${server.log().slice(-2000)}`, { cause });
  }
}
