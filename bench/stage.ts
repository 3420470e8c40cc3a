/** The one JupyterLab and the one browser, which start when a benchmark first needs them. */
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { JSHandle, Locator, Page } from "playwright-core";
import { type Lab, type Notebook, startLab } from "../test/support/lab.js";
import { jupyterEnv } from "../test/support/python.js";
import type { Live } from "./live.js";
import { openInMarimo } from "./marimo.js";
import { type Probe, probe } from "./probe.js";

/** A notebook whose last cell is the one to be measured. */
export interface Program {
  kernel: "cellwire" | "python3" | "floor" | "marimo";
  cells: string[];
}

let starting: Promise<Lab> | undefined;

function start(): Promise<Lab> {
  const env = jupyterEnv();
  const folder = join(env.JUPYTER_DATA_DIR as string, "kernels", "floor");
  const program = fileURLToPath(new URL("floor-kernel.js", import.meta.url));
  const argv = [process.execPath, program, "{connection_file}"];
  mkdirSync(folder, { recursive: true });
  const spec = { argv, display_name: "floor", language: "html", interrupt_mode: "message" };
  writeFileSync(join(folder, "kernel.json"), JSON.stringify(spec));
  return startLab({ env });
}

export function lab(): Promise<Lab> {
  starting ??= start();
  return starting;
}

export async function browserVersion(): Promise<string | undefined> {
  return (await starting?.catch(() => undefined))?.browser.version();
}

export async function closeStage(): Promise<void> {
  const started = await starting?.catch(() => undefined);
  starting = undefined;
  await started?.stop();
}

/** Opens a program in a new page with a new kernel, and runs all of its cells but the last. */
export async function prepare({ kernel, cells }: Program): Promise<Notebook> {
  const notebook = await (await lab()).open(cells, { kernel });
  for (let index = 0; index < cells.length - 1; index++) await notebook.run(index);
  return notebook;
}

export async function withNotebook<T>(
  program: Program,
  use: (notebook: Notebook) => Promise<T>,
): Promise<T> {
  const notebook = await prepare(program);
  try {
    return await use(notebook);
  } finally {
    await notebook.close();
  }
}

async function openInLab(program: Program): Promise<Live> {
  const notebook = await prepare(program);
  const output = notebook.output(-1);
  const close = (): Promise<void> => notebook.close();
  const probe = await probeOf(notebook);
  return { notebook, page: notebook.page, controls: output, output, probe, close };
}

/** Keeps several programs open side by side, each with its last cell run, so that runs can alternate. */
export async function withAllLive<T>(
  programs: Record<string, Program>,
  use: (live: Record<string, Live>) => Promise<T>,
  signOfReady = ({ output }: Live): Locator => output.getByText("Value: 0"),
): Promise<T> {
  const live: Record<string, Live> = {};
  try {
    for (const [name, program] of Object.entries(programs)) {
      const one = await (program.kernel === "marimo"
        ? openInMarimo(program.cells)
        : openInLab(program));
      live[name] = one;
      await one.notebook?.run(-1);
      await signOfReady(one).first().waitFor();
    }
    return await use(live);
  } finally {
    for (const { close } of Object.values(live)) await close();
  }
}

/** A page behind another draws few frames. */
export async function bringToFront({ page }: { page: Page }): Promise<void> {
  await page.bringToFront();
  await page.evaluate(async () => {
    for (let frame = 0; frame < 6; frame++) await new Promise(requestAnimationFrame);
  });
}

export interface Mouse {
  send(
    type: "mousePressed" | "mouseMoved" | "mouseReleased",
    x: number,
    y: number,
  ): Promise<unknown>;
  detach(): Promise<void>;
}

/** With its left button. Playwright's mouse would wait for the page at each move, which a hand does not. */
export async function mouseOf(page: Page): Promise<Mouse> {
  const devtools = await page.context().newCDPSession(page);
  return {
    send: (type, x, y) =>
      devtools.send("Input.dispatchMouseEvent", {
        ...{ type, x, y, button: "left" },
        buttons: type === "mouseReleased" ? 0 : 1,
        clickCount: type === "mouseMoved" ? 0 : 1,
      }),
    detach: () => devtools.detach(),
  };
}

export function probeOf(notebook: Notebook): Promise<JSHandle<Probe>> {
  return notebook.panel.evaluateHandle(probe);
}

/** A whole number from the kernel. */
export async function ask(notebook: Notebook | undefined, expression: string): Promise<number> {
  assert.ok(notebook, "Only a kernel of Jupyter's can be asked.");
  const kernel = await notebook.panel.evaluate((panel) => panel.sessionContext.session.kernel.name);
  const printed = await notebook.execute(
    `${kernel === "python3" ? "print" : "console.log"}(${expression})`,
  );
  assert.match(printed, /^\d+\s*$/);
  return Number(printed);
}
