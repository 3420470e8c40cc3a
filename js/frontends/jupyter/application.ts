/** JupyterLab itself, which no widget is handed, reached through the widget manager's extension. */
import { kernelOf, type NotebookPanel, PANEL, type Shell } from "./lab.js";

const EXTENSION = "@jupyter-widgets/jupyterlab-manager";

interface Plugin {
  id: string;
  requires?: { name: string }[];
  optional?: { name: string }[];
  activate(app: object, ...services: unknown[]): unknown;
}

export interface Application {
  shell: Shell;
  /** For a notebook that the extension has passed over, or whose manager went with another one. */
  addWidgetManager(panel: NotebookPanel): void;
}

/** Lumino answers a resize by updating its shell, there and then. The wrapper stays no longer. */
function findShell(widgetClass: { prototype: object }): Shell | undefined {
  let base = widgetClass.prototype as { update(): void };
  while (!Object.hasOwn(base, "update")) base = Object.getPrototypeOf(base);
  const { update } = base;
  let shell: Shell | undefined;
  base.update = function (this: Partial<Shell>): void {
    if (typeof this.widgets === "function") shell ??= this as Shell;
    update.call(this);
  };
  window.dispatchEvent(new Event("resize"));
  base.update = update;
  return shell;
}

/** Starts the plugin again, as if this notebook were the only one and had just been opened. */
function activateFor(plugin: Plugin, shell: Shell, panel: NotebookPanel): void {
  const kernel = kernelOf(panel.context);
  if (kernel) kernel.handleComms = true;
  const services: Record<string, object> = {
    "@jupyterlab/rendermime:IRenderMimeRegistry": { addFactory(): void {} },
    "@jupyterlab/notebook:INotebookTracker": {
      forEach: (visit: (panel: NotebookPanel) => void): void => visit(panel),
      widgetAdded: { connect(): void {} },
    },
  };
  const tokens = [...(plugin.requires ?? []), ...(plugin.optional ?? [])];
  plugin.activate({ shell }, ...tokens.map(({ name }) => services[name] ?? null));
}

export async function findApplication(): Promise<Application | undefined> {
  if (!document.querySelector(PANEL)) return undefined;
  try {
    const exported = (await Reflect.get(window, "_JUPYTERLAB")[EXTENSION].get("./extension"))();
    const shell = findShell(exported.WidgetRenderer);
    const plugins: Plugin[] = [exported.default].flat();
    const plugin = plugins.find(({ id }) => id === `${EXTENSION}:plugin`);
    if (!shell || !plugin) return undefined;
    return { shell, addWidgetManager: (panel) => activateFor(plugin, shell, panel) };
  } catch (error) {
    console.warn("[cellwire] JupyterLab's shell is out of reach:", error);
    return undefined;
  }
}
