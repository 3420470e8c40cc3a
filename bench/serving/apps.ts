/** One slider and one text, written for each server as its manual would. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startDaemon } from "../../test/support/daemon.js";
import { notebookOf } from "../../test/support/lab.js";
import { emptyJupyterEnv } from "../../test/support/python.js";
import { cliPath, scratchFolder } from "../../test/support/scratch.js";
import { freePort } from "../../test/support/server.js";
import { servingPython } from "../peers.js";

export const MAXIMUM = 1_000_000;
/** How long Cellwire keeps a visitor who has left. */
export const KEEP_SECONDS = 1;

interface App {
  file: string;
  source: string;
  command(port: number): string[];
  health: string;
  env?: Record<string, string>;
}

/**
 * The benchmark reads the heap with a signal, so that the app itself is the plain one. Finalizers run
 * in the pauses, and what they let go needs another collection. The inspector's, unlike `gc()`, also
 * empties V8's own caches, as V8 does when memory is short.
 */
const HEAP_ON_SIGNAL = `process.on("SIGUSR2", async () => {
  const session = new (await import("node:inspector/promises")).Session();
  session.connect();
  for (let round = 0; round < 4; round++) {
    await new Promise((done) => setTimeout(done, 100));
    await session.post("HeapProfiler.collectGarbage");
  }
  await new Promise(setImmediate);
  session.disconnect();
  console.error("heap", process.memoryUsage().heapUsed, Date.now());
})`;

const APPS = {
  Cellwire: {
    file: "app.ipynb",
    source: JSON.stringify(
      notebookOf([
        `import { view } from "cellwire";
import { Slider } from "cellwire/controls";
const slider = new Slider({ min: 0, max: ${MAXIMUM}, step: 1, value: 0 });
<div>{slider}{view(() => <p>{\`Value: \${slider.value}\`}</p>)}</div>`,
      ]),
    ),
    command: (port) => [
      process.execPath,
      `--import=data:text/javascript,${encodeURIComponent(HEAP_ON_SIGNAL)}`,
      ...[cliPath, "serve", "app.ipynb", "--no-browser", "--host", "127.0.0.1", `--port=${port}`],
    ],
    health: "/healthz",
    env: { CELLWIRE_KEEP_SECONDS: String(KEEP_SECONDS) },
  },
  Streamlit: {
    file: "app.py",
    source: `import streamlit as st
value = st.slider("Slider", 0, ${MAXIMUM}, 0, step=1)
st.text(f"Value: {value}")
`,
    command: (port) => [
      ...[servingPython, "-m", "streamlit", "run", "app.py"],
      ...["--server.address=127.0.0.1", `--server.port=${port}`, "--server.headless=true"],
      ...["--server.fileWatcherType=none", "--browser.gatherUsageStats=false"],
      // With this address given, it does not ask the internet for its own.
      "--browser.serverAddress=127.0.0.1",
    ],
    health: "/_stcore/health",
  },
  marimo: {
    file: "app.py",
    source: `import marimo
app = marimo.App()

@app.cell
def _():
    import marimo as mo
    slider = mo.ui.slider(0, ${MAXIMUM}, step=1, value=0)
    slider
    return mo, slider

@app.cell
def _(mo, slider):
    mo.plain_text(f"Value: {slider.value}")
    return
`,
    command: (port) => [
      ...[servingPython, "-m", "marimo", "run", "app.py"],
      ...["--host=127.0.0.1", `--port=${port}`, "--headless", "--no-token"],
    ],
    health: "/health",
    env: { MARIMO_SERVER_SKIP_UPDATE_CHECK: "1" },
  },
  Voilà: {
    file: "app.ipynb",
    source: JSON.stringify(
      notebookOf(
        [
          `from ipywidgets import IntSlider, Label, VBox
slider, text = IntSlider(0, 0, ${MAXIMUM}), Label("Value: 0")
slider.observe(lambda change: setattr(text, "value", f"Value: {change.new}"), "value")
VBox([slider, text])`,
        ],
        "python3",
      ),
    ),
    command: (port) => [
      ...[servingPython, "-m", "voila", "app.ipynb"],
      ...["--no-browser", "--Voila.ip=127.0.0.1", `--port=${port}`, "--Voila.port_retries=0"],
    ],
    health: "/voila/static/voila.js",
  },
} satisfies Record<string, App>;

export type Name = keyof typeof APPS;
export const NAMES = Object.keys(APPS) as Name[];

export interface Served {
  url: string;
  pid: number;
  log(): string;
  stop(): Promise<void>;
}

/** On loopback, with a home of its own, so that no setting of the user's counts. */
export async function serve(name: Name): Promise<Served> {
  const app: App = APPS[name];
  const cwd = scratchFolder("app");
  const HOME = join(cwd, "home");
  mkdirSync(HOME);
  writeFileSync(join(cwd, app.file), app.source);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = { ...emptyJupyterEnv(), HOME, XDG_CONFIG_HOME: HOME, ...app.env };
  return { url, ...(await startDaemon(app.command(port), url + app.health, { cwd, env })) };
}

export async function withServer<T>(name: Name, use: (served: Served) => Promise<T>): Promise<T> {
  const served = await serve(name);
  try {
    return await use(served);
  } catch (cause) {
    throw new Error(`${name} failed. Its log ends:\n${served.log().slice(-2000)}`, { cause });
  } finally {
    await served.stop();
  }
}
