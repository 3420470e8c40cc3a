import type { Locator } from "playwright-core";
import { afterAll, expect, vi } from "vitest";
import type { Driver } from "../support/front-end.js";
import { startFrontEnd } from "../support/start-front-end.js";
import { has } from "./exceptions.js";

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

export const MATH = has("renderers") ? "mjx-container" : "math";

/** One front end and one notebook for a file's tests, which add their cells to it. */
export async function sharedNotebook() {
  const lab = await startFrontEnd();
  afterAll(lab.stop);
  const notebook = await lab.open([IMPORTS]);
  await notebook.runAll();
  /** The value of an expression in the kernel, without a cell. */
  const ask = (code: string) => kernelValue(notebook, code);
  /** Text that tells of an error. A visitor must get an id instead, which the log explains. */
  const explain = (text: string) => notebook.lookUpErrors?.(text) ?? text;
  const errorOf = (locator: Locator) =>
    expect.poll(async () => explain(await visibleText(locator)));
  return { lab, notebook, page: notebook.page, body: notebook.body, ask, explain, errorOf };
}

export async function kernelValue(notebook: Driver, code: string) {
  const text = await notebook.execute(`console.log(JSON.stringify((${code}) ?? null))`);
  return JSON.parse(text);
}

async function visibleText(locator: Locator) {
  return (await locator.innerText()).replace(/^\[\d+\]:/, "").trim();
}

/** Polls an element's visible text, without a result's prompt. */
export function textOf(locator: Locator) {
  return expect.poll(() => visibleText(locator));
}

/** Waits until the runtime has taken an output over. */
export async function activated(output: Locator) {
  const root = output.locator(".cellwire").first();
  // Not `expect.poll`, which cannot be used while a file sets its pages up.
  await vi.waitUntil(() => root.evaluate((element) => !!element.cellwireHtmx), {
    timeout: 20_000,
    interval: 25,
  });
  return output;
}

export function savedHtml(file, index: number): string {
  return file.cells
    .at(index)
    .outputs.map((output) => [output.data?.["text/html"] ?? ""].flat().join(""))
    .join("");
}
