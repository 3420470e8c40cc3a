import type { NotebookDocument } from "../../front-end.js";
import { outputIdOf } from "../../outputs/scope.js";
import {
  isNotebook,
  kernelOf,
  listen,
  type NotebookContext,
  PANEL,
  panelsOf,
  type Shell,
  type WidgetManager,
} from "./lab.js";
import { missingFromModel } from "./missing.js";
import { type CurrentOutput, NotebookFile } from "./notebook-file.js";
import { warnOnce } from "./warning.js";

/** The file name on the tab of the notebook that shows an element. */
function tabLabelOf(element: Element): string | undefined {
  const tab = element.closest(PANEL)?.getAttribute("aria-labelledby");
  return document.getElementById(tab ?? "")?.textContent;
}

/** All the open notebooks that use one kernel, as one document. */
export class OpenNotebooks implements NotebookDocument {
  #shell: Shell | undefined;
  #kernelId: string | undefined;
  #files = new Map<NotebookContext, NotebookFile>();
  #seen = new WeakSet<NotebookContext>();
  #current: CurrentOutput | undefined;
  #changed: (() => void) | undefined;
  #signal: AbortSignal | undefined;

  constructor({ kernel, context }: WidgetManager, shell: Shell | undefined) {
    this.#shell = shell;
    this.#kernelId = kernel?.id;
    if (isNotebook(context)) this.#add(context);
  }

  *outputs(): Iterable<string> {
    for (const file of this.#openFiles()) for (const [, html] of file.outputs()) yield html;
  }

  onChange(listener: () => void, signal: AbortSignal): void {
    this.#changed = listener;
    this.#signal = signal;
    const share = (): void => {
      for (const file of this.#openFiles()) file.share();
    };
    window.addEventListener("pagehide", share, { signal });
  }

  markDirty(outputId: string): void {
    for (const file of this.#openFiles()) file.markDirty(outputId);
  }

  onSave(current: CurrentOutput): void {
    this.#current = current;
  }

  isInOtherFile(root: Element): boolean {
    const files = this.#openFiles();
    const panel = panelsOf(this.#shell).find(({ node }) => node.contains(root));
    if (panel && this.#kernelId) return !this.#files.has(panel.context);
    // Without the shell, a duplicate of the file shows only in its tab's name.
    const label = tabLabelOf(root);
    const paths = [...this.#files.keys()].map(({ path }) => `/${path}`);
    if (!label || paths.some((path) => path.endsWith(`/${label}`))) return false;
    return files.some((file) => file.cellsWith(outputIdOf(root)).length > 0);
  }

  #openFiles(): NotebookFile[] {
    for (const context of this.#files.keys()) if (context.isDisposed) this.#files.delete(context);
    for (const { context } of panelsOf(this.#shell)) {
      if (this.#files.has(context)) continue;
      if (this.#kernelId && kernelOf(context)?.id === this.#kernelId) this.#add(context);
      else if (!this.#seen.has(context)) {
        // Its outputs are drawn before it connects, which may be to this kernel.
        this.#seen.add(context);
        listen(context.sessionContext?.kernelChanged, () => this.#notify(), this.#signal);
      }
    }
    return [...this.#files.values()];
  }

  #add(context: NotebookContext): void {
    const current: CurrentOutput = (stored) => this.#current?.(stored);
    this.#files.set(context, new NotebookFile(context.model, current, () => this.#notify()));
    for (const warning of missingFromModel(context.model)) warnOnce(warning);
  }

  #notify(): void {
    if (!this.#signal?.aborted) this.#changed?.();
  }
}
