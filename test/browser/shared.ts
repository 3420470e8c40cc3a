import type { Locator } from "playwright-core";
import { afterAll, expect } from "vitest";
import { startLab } from "../support/lab.js";

export const COUNTER = `import { app } from "cellwire";
let n = 0;
app.post("/inc", (c) => c.html(\`\${++n}\`));
<button hx-post="/inc" hx-target="find span">Count: <span>{n}</span></button>`;

export const COUNTER_CLASS = `
  class Counter extends Component {
    count = signal(0);
    renders = 0;
    @post() increment() { this.count.value++; }
    render() { this.renders++; return <button hx-post={this.url("increment")}>Count: {this.count.value}</button>; }
  }`;

export const IMPORTS = `import { app, bridge, Component, computed, configure, display, effect, get, html,
  link, mount, post, show, signal, swap, upgradeWebSocket, view } from "cellwire";`;

/** One JupyterLab and one notebook for a file's tests, which add their cells to it. */
export async function sharedNotebook() {
  const lab = await startLab();
  afterAll(lab.stop);
  const notebook = await lab.open([IMPORTS]);
  await notebook.run(0);
  /** The value of an expression in the kernel, without a cell. */
  const ask = (code: string) => kernelValue(notebook, code);
  return { lab, notebook, page: notebook.page, ask };
}

export async function kernelValue(notebook, code: string) {
  const text = await notebook.panel.evaluate(async ({ sessionContext }, code) => {
    const future = sessionContext.session.kernel.requestExecute({ code, store_history: false });
    let printed = "";
    future.onIOPub = ({ content }) => {
      printed += content.text ?? content.evalue ?? "";
    };
    await future.done;
    return printed;
  }, `console.log(JSON.stringify((${code}) ?? null))`);
  return JSON.parse(text);
}

/** Polls an element's visible text, without a result's prompt. */
export function textOf(locator: Locator) {
  return expect.poll(async () => (await locator.innerText()).replace(/^\[\d+\]:/, "").trim());
}

/** Waits until the runtime has taken an output over. */
export async function activated(output: Locator) {
  const root = output.locator(".cellwire").first();
  await expect.poll(() => root.evaluate((element) => !!element.cellwireHtmx)).toBe(true);
  return output;
}

export function savedHtml(file, index: number): string {
  return file.cells
    .at(index)
    .outputs.map((output) => [output.data?.["text/html"] ?? ""].flat().join(""))
    .join("");
}
