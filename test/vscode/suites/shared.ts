import type { Locator } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";
import type { Notebook } from "../notebook.js";
import type { Workbench } from "../workbench.js";

const IMPORTS = `import { app, bridge, clearOutput, display, html, image, json, latex, link, markdown, signal,
  swap, updateDisplay, view } from "cellwire";
import { widget } from "cellwire/anywidget";
import { Chart, Download, FileUpload, Slider, Table, Tabs, TextInput } from "cellwire/controls";`;

export const COUNTER = `import { app } from "cellwire";
let n = 0;
app.get("/inc", (c) => c.html(String(++n)));
<button hx-get="/inc" hx-target="find span">Count: <span>{n}</span></button>`;

export function textOf(locator: Locator) {
  return expect.poll(async () => (await locator.innerText()).trim());
}

/** Hands over one notebook for a suite's tests, which add their cells to it. */
export function shareNotebook(code: Workbench, take: (notebook: Notebook) => void) {
  let notebook: Notebook;
  beforeAll(async () => {
    notebook = await code.open([IMPORTS]);
    take(notebook);
    await notebook.run(0);
  });
  afterAll(() => notebook.close());
}

export async function savedOutputs(notebook: Notebook, index = -1) {
  return (await notebook.save()).cells.at(index).outputs;
}
