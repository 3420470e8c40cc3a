/** The same notebooks for every contender, each written as its own manual teaches. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../test/support/scratch.js";
import { freePort } from "../test/support/server.js";
import type { Program } from "./stage.js";

export const HTMX = join(checkout, "node_modules/htmx.org/dist/htmx.min.js");

export function cellwire(...cells: string[]): Program {
  const imports = `import { app, display, view } from "cellwire";
import { Button, Slider } from "cellwire/controls";`;
  return { kernel: "cellwire", cells: [imports, ...cells] };
}

function ipywidgets(...cells: string[]): Program {
  return { kernel: "python3", cells: ["import ipywidgets as widgets", ...cells] };
}

function anywidget(...cells: string[]): Program {
  return { kernel: "python3", cells: ["import anywidget, traitlets", ...cells] };
}

/** Its side server listens on loopback, and htmx comes from the checkout in place of a CDN. */
async function fasthtml(...cells: string[]): Promise<Program> {
  const setup = `from fasthtml.common import *
from fasthtml.jupyter import JupyUvi, render_ft
config = Meta(name="htmx-config", content=json.dumps(def_htmx_cfg))
app = FastHTML(default_hdrs=False, hdrs=[config, Script(Path(${JSON.stringify(HTMX)}).read_text())], nb_hdrs=True)
rt = app.route
render_ft()
server = JupyUvi(app, host="127.0.0.1", port=${await freePort()}, daemon=True)`;
  return { kernel: "python3", cells: [`import json\n${setup}`, ...cells] };
}

function marimo(control: string): Program {
  const text = 'mo.plain_text(f"Value: {control.value}")';
  return { kernel: "marimo", cells: [`import marimo as mo\ncontrol = ${control}\ncontrol`, text] };
}

function floor(withStatus: boolean): Program {
  const page = `<button>Add</button><p>Value: 0</p><script>{
  const [button, text] = document.currentScript.parentNode.children;
  const comm = jupyterapp.shell.currentWidget.sessionContext.session.kernel.createComm("echo");
  let value = 0;
  comm.open();
  comm.onMsg = ({ content }) => { text.textContent = "Value: " + content.data.value; };
  button.onclick = () => comm.send({ value: ++value, withStatus: ${withStatus} });
}</script>`;
  return { kernel: "floor", cells: [page] };
}

/** What Cellwire is made of, with nothing of its own: htmx as shipped, whose `fetch` is the comm. */
function floorWithHtmx(): Program {
  const page = `<button hx-post="/" hx-target="next p" hx-sync="this:queue all">Add</button><p>Value: 0</p>
<script>${readFileSync(HTMX, "utf8")}</script><script>{
  const [button] = document.currentScript.parentNode.children;
  const comm = jupyterapp.shell.currentWidget.sessionContext.session.kernel.createComm("echo");
  let value = 0;
  comm.open();
  const fetch = () => new Promise((answer) => {
    comm.onMsg = ({ content: { data } }) => answer(Object.assign(new Response(), { text: () => data.html }));
    comm.send({ value: ++value, withHono: true });
  });
  button.addEventListener("htmx:config:request", ({ detail }) => { detail.ctx.fetch = fetch; });
}</script>`;
  return { kernel: "floor", cells: [page] };
}

const EXTRA_PEERS = ["anywidget", "marimo", "floor with busy and idle"];

/** Without the contenders that no target needs, unless all are wanted. */
export function chosen(programs: Record<string, Program>, all: boolean): Record<string, Program> {
  return Object.fromEntries(
    Object.entries(programs).filter(([name]) => all || !EXTRA_PEERS.includes(name)),
  );
}

export const ROUTE_COUNTER = `let n = 0;
app.post("/add", (c) => c.html(\`Value: \${++n}\`));
<div><button hx-post="/add" hx-target="next p">Add</button><p>Value: 0</p></div>`;

/** A button, and a text that counts its clicks. */
export async function counters(): Promise<Record<string, Program>> {
  return {
    Cellwire: cellwire(ROUTE_COUNTER),
    "Cellwire's Button": cellwire(`const button = new Button({ label: "Add" });
<div>{button}{view(() => <p>Value: {button.value}</p>)}</div>`),
    ipywidgets:
      ipywidgets(`button, text, n = widgets.Button(description="Add"), widgets.Label("Value: 0"), 0
def add(_):
    global n
    n += 1
    text.value = f"Value: {n}"
button.on_click(add)
widgets.VBox([button, text])`),
    anywidget: anywidget(`class Counter(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
      el.innerHTML = "<button>Add</button><p>Value: 0</p>";
      el.firstChild.onclick = () => model.send("add");
      model.on("change:n", () => { el.lastChild.textContent = "Value: " + model.get("n"); });
    } }"""
    n = traitlets.Int(0).tag(sync=True)
counter = Counter()
def add(widget, content, buffers): widget.n += 1
counter.on_msg(add)
counter`),
    FastHTML: await fasthtml(`n = 0
@rt
async def add():
    global n
    n += 1
    return f"Value: {n}"
Div(Button("Add", hx_post=add, hx_target="next p", hx_sync="this:queue all"), P("Value: 0"))`),
    marimo: marimo('mo.ui.button(label="Add", value=0, on_click=lambda n: n + 1)'),
    floor: floor(false),
    "floor with htmx and Hono": floorWithHtmx(),
    "floor with busy and idle": floor(true),
  };
}

const IPYWIDGETS_TEXT = `text = widgets.Label("Value: 0")
def show(change): text.value = f"Value: {change.new}"
slider.observe(show, names="value")`;

const ANYWIDGET_SLIDER = `class Slider(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
      el.innerHTML = '<input type="range" max="1000" value="0" style="width: 200px"><p>Value: 0</p>';
      const [input, text] = el.children;
      input.oninput = () => { model.set("value", input.valueAsNumber); model.save_changes(); };
      model.on("change:text", () => { text.textContent = model.get("text"); });
    } }"""
    value = traitlets.Int(0).tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)
    @traitlets.observe("value")
    def show(self, change): self.text = f"Value: {change.new}"
Slider()`;

const FASTHTML_SLIDER = `values = {}
@rt
async def slide(index: int, value: int):
    values[index] = value
    return f"Value: {value}"
def slider(index, top):
    return Input(type="range", name="value", max=top, value="0", style="width: 200px",
        hx_post=slide.to(index=index), hx_trigger="input", hx_target="#text", hx_sync="this:queue last")`;

/** A slider from 0 to 1,000, and a text that the kernel makes of its value. */
export async function draggables(): Promise<Record<string, Program>> {
  return {
    Cellwire: cellwire(`const slider = new Slider({ max: 1000 });
<div>{slider}{view(() => <p>Value: {slider.value}</p>)}</div>`),
    ipywidgets: ipywidgets(`slider = widgets.IntSlider(max=1000)
${IPYWIDGETS_TEXT}
widgets.VBox([slider, text])`),
    anywidget: anywidget(ANYWIDGET_SLIDER),
    FastHTML: await fasthtml(`${FASTHTML_SLIDER}\nDiv(slider(0, 1000), P("Value: 0", id="text"))`),
    marimo: marimo("mo.ui.slider(0, 1000)"),
  };
}

/** The page makes the sliders itself, so no kernel renders them and no HTML travels. */
const floorSliders = (count: number): string => `<div></div><p>Value: 0</p><script>{
  const [list, text] = document.currentScript.parentNode.children;
  const comm = jupyterapp.shell.currentWidget.sessionContext.session.kernel.createComm("echo");
  list.innerHTML = Array.from({ length: ${count} }, (_, i) =>
    '<div style="content-visibility: auto; contain-intrinsic-height: 28px"><label>No. ' + i +
    ' <input type="range" value="0"></label> <output>0</output></div>').join("");
  comm.open();
  comm.onMsg = ({ content }) => { text.textContent = "Value: " + content.data.value; };
  list.oninput = ({ target }) => comm.send({ value: target.valueAsNumber });
}</script>`;

/** Many sliders, and a text that follows the last one. */
export async function sliderLists(count: number): Promise<Record<string, Program>> {
  return {
    Cellwire:
      cellwire(`const sliders = Array.from({ length: ${count} }, (_, i) => new Slider({ label: \`No. \${i}\` }));
<div>{sliders}{view(() => <p>Value: {sliders.at(-1).value}</p>)}</div>`),
    ipywidgets:
      ipywidgets(`sliders = [widgets.IntSlider(description=f"No. {i}") for i in range(${count})]
slider = sliders[-1]
${IPYWIDGETS_TEXT}
widgets.VBox([*sliders, text])`),
    FastHTML: await fasthtml(`${FASTHTML_SLIDER}
rows = [Div(Label(f"No. {i}", slider(i, 100)), Output("0")) for i in range(${count})]
Div(*rows, P("Value: 0", id="text"))`),
    floor: { kernel: "floor", cells: [floorSliders(count)] },
  };
}

/** A slider, and a cell that raises its value by one, `count` times. */
export function changers(count: number): Record<string, Program> {
  return {
    Cellwire: cellwire(
      `const slider = new Slider({ label: "Value:", max: 1e6 });\nslider`,
      `for (let i = 0; i < ${count}; i++) slider.value += 1;`,
    ),
    ipywidgets: ipywidgets(
      `slider = widgets.IntSlider(description="Value: ", max=10**6)\nslider`,
      `for i in range(${count}): slider.value += 1`,
    ),
  };
}

/** `count` live outputs, the last of them a counter. JupyterLab draws up to 50 for each cell. */
export function crowd(count: number): Program {
  const cells: string[] = [];
  for (let left = count - 1; left > 0; left -= 50) {
    cells.push(`for (let i = 0; i < ${Math.min(left, 50)}; i++) display(new Button());`);
  }
  return cellwire(...cells, ROUTE_COUNTER);
}
