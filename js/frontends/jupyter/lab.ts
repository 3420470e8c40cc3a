/** The parts of JupyterLab that the adapter reaches. Other pages with a widget manager have fewer. */

export interface LuminoSignal<T> {
  connect(slot: (sender: unknown, value: T) => void): void;
  disconnect(slot: (sender: unknown, value: T) => void): void;
}

/** One notebook's connection to a kernel. */
export interface Kernel {
  id?: string;
  /** In a page, only the first connection to a kernel takes its comms. */
  handleComms?: boolean;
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

export type MimeData = Record<string, unknown>;

export interface SavedCell {
  outputs?: { data?: MimeData }[];
}

/** An output in the Yjs document behind a notebook. */
export interface SharedOutput {
  get(key: "data"): MimeData | undefined;
  set(key: "data", data: MimeData): void;
}

export interface CellModel {
  id: string;
  outputs?: { length: number; get(index: number): { data: MimeData; metadata: MimeData } };
  sharedModel?: {
    youtputs?: Iterable<SharedOutput>;
    updateOutputs(start: number, end: number): void;
  };
  toJSON(): SavedCell;
}

export interface NotebookModel {
  dirty: boolean;
  /** Whether the server holds the document, and saves it from its own copy. */
  collaborative?: boolean;
  contentChanged?: LuminoSignal<void>;
  cells: Iterable<CellModel> & { changed?: LuminoSignal<unknown> };
  deletedCells?: string[];
  toJSON(): { cells: SavedCell[] };
}

export interface NotebookContext {
  path: string;
  isDisposed?: boolean;
  model: NotebookModel;
  sessionContext?: {
    session?: { kernel?: Kernel | null } | null;
    kernelChanged?: LuminoSignal<unknown>;
  };
}

export interface NotebookPanel {
  node: Element;
  context: NotebookContext;
}

export interface Shell {
  widgets(area: "main"): Iterable<Partial<NotebookPanel>>;
}

export interface WidgetManager {
  kernel?: Kernel | null;
  context?: NotebookContext;
  rendermime?: Renderers;
}

export const PANEL = ".jp-NotebookPanel";

export function isNotebook(context: NotebookContext | undefined): context is NotebookContext {
  return !!context?.model?.cells && typeof context.model.toJSON === "function";
}

export function panelsOf(shell: Shell | undefined): NotebookPanel[] {
  const widgets = [...(shell?.widgets("main") ?? [])];
  return widgets.filter((widget): widget is NotebookPanel => isNotebook(widget.context));
}

export function kernelOf({ sessionContext }: NotebookContext): Kernel | undefined {
  return sessionContext?.session?.kernel ?? undefined;
}

export function listen<T>(
  source: LuminoSignal<T> | undefined,
  listener: (value: T) => void,
  until?: AbortSignal,
): void {
  const slot = (_sender: unknown, value: T): void => listener(value);
  source?.connect(slot);
  until?.addEventListener("abort", () => source?.disconnect(slot));
}
