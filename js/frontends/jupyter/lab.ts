/** What JupyterLab's widget manager lets us reach. Other hosts lack some or all of it. */
import type { AnyModel } from "@anywidget/types";

interface LuminoSignal<T> {
  connect(slot: (sender: unknown, value: T) => void): void;
  disconnect(slot: (sender: unknown, value: T) => void): void;
}

export interface Kernel {
  statusChanged?: LuminoSignal<string>;
  connectionStatusChanged?: LuminoSignal<string>;
  disposed?: LuminoSignal<void>;
  _ws?: WebSocket | null;
}

export interface Renderers {
  latexTypesetter?: { typeset(element: Element): void };
  preferredMimeType(data: object, safety: "any"): string | undefined;
  createModel(options: object): object;
  createRenderer(type: string): { node: Element; renderModel(model: object): Promise<void> };
}

export interface SavedNotebook {
  cells: { outputs?: { data?: Record<string, unknown> }[] }[];
}

export interface NotebookModel {
  dirty: boolean;
  contentChanged: LuminoSignal<void>;
  cells: Iterable<{
    outputs?: { length: number; get(index: number): { data: Record<string, unknown> } };
  }>;
  toJSON(): SavedNotebook;
}

export interface NotebookContext {
  path: string;
  model: NotebookModel;
}

export function jupyterOf(model: AnyModel): {
  kernel?: Kernel;
  context?: NotebookContext;
  rendermime?: Renderers;
} {
  const { kernel, context, rendermime } = Object(model.widget_manager);
  return { kernel, rendermime, context: context?.model?.cells ? context : undefined };
}

/**
 * Whether binary buffers are known to get through. A server that relays to a gateway agrees on no
 * subprotocol, and drops the connection at the first binary message.
 */
export function carriesBytes(kernel: Kernel | undefined): boolean {
  return !!kernel?._ws?.protocol;
}

/** The file name on the tab of the notebook that shows an element. */
export function tabLabelOf(element: Element): string | undefined {
  const tab = element.closest(".jp-NotebookPanel")?.getAttribute("aria-labelledby");
  return document.getElementById(tab ?? "")?.textContent;
}

export function listen<T>(
  source: LuminoSignal<T> | undefined,
  listener: (value: T) => void,
  until: AbortSignal,
): void {
  const slot = (_sender: unknown, value: T): void => listener(value);
  source?.connect(slot);
  until.addEventListener("abort", () => source?.disconnect(slot));
}
