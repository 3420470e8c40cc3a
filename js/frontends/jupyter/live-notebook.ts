/** The module of the widget that `thisNotebook()` opens. */
import type { AnyModel } from "@anywidget/types";
import { Reporter } from "../../notebook/reporter.js";
import type { NotebookSource, NotebookSources } from "../../notebook/source.js";
import { findApplication } from "./application.js";
import { CommChannel, managerOf } from "./channel.js";
import {
  isNotebook,
  type Kernel,
  kernelOf,
  type LuminoSignal,
  listen,
  type NotebookContext,
  panelsOf,
  type Shell,
  type WidgetManager,
} from "./lab.js";
import { type DocumentContext, notebookSource } from "./notebook-source.js";

interface WholeShell extends Shell {
  currentChanged?: LuminoSignal<unknown>;
  layoutModified?: LuminoSignal<unknown>;
}

const clientOf = (kernel: Kernel | null | undefined): unknown => Object(kernel).clientId;

class KernelNotebooks implements NotebookSources {
  #manager: WidgetManager;
  #kernel: Kernel | null | undefined;
  #shell: WholeShell | undefined;
  #sources = new WeakMap<DocumentContext, NotebookSource>();

  constructor(manager: WidgetManager, shell: Shell | undefined) {
    this.#manager = manager;
    this.#kernel = manager.kernel;
    this.#shell = shell;
  }

  all(): NotebookSource[] {
    return this.#onKernel().map((context) => this.#sourceOf(context));
  }

  senderOf(client: string | undefined): NotebookSource | "other" | undefined {
    if (!client) return undefined;
    const context = this.#onKernel().find((one) => clientOf(kernelOf(one)) === client);
    if (context) return this.#sourceOf(context);
    // A console has a `sessionContext`, as a notebook's context does.
    const others = [...(this.#shell?.widgets("main") ?? [])] as NotebookContext[];
    const kernels = [this.#kernel, ...others.map(kernelOf)];
    return kernels.some((kernel) => clientOf(kernel) === client) ? "other" : undefined;
  }

  watch(changed: () => void, signal: AbortSignal): void {
    const seen = new WeakSet<DocumentContext>();
    const look = (): void => {
      if (signal.aborted) return;
      for (const context of this.#open()) {
        if (seen.has(context)) continue;
        seen.add(context);
        void context.ready.then(look);
        listen(context.sessionContext?.kernelChanged, look);
        listen(context.disposed, look);
      }
      changed();
    };
    listen(this.#shell?.currentChanged, look, signal);
    listen(this.#shell?.layoutModified, look, signal);
    look();
  }

  #open(): DocumentContext[] {
    const contexts = [
      this.#manager.context,
      ...panelsOf(this.#shell).map(({ context }) => context),
    ];
    return [...new Set(contexts)].filter(
      (context): context is DocumentContext =>
        !context?.isDisposed && isNotebook(context) && "sharedModel" in context.model,
    );
  }

  #onKernel(): DocumentContext[] {
    return this.#open().filter((one) => one.isReady && kernelOf(one)?.id === this.#kernel?.id);
  }

  #sourceOf(context: DocumentContext): NotebookSource {
    const source = this.#sources.get(context) ?? notebookSource(context);
    this.#sources.set(context, source);
    return source;
  }
}

function initialize({ model }: { model: AnyModel }): () => void {
  const closing = new AbortController();
  void findApplication().then((application) => {
    if (closing.signal.aborted) return;
    // It need not move when its notebook closes: the runtime's channel has all widgets restored.
    const channel = new CommChannel(undefined);
    channel.use(model, closing.signal);
    const notebooks = new KernelNotebooks(managerOf(model), application?.shell);
    new Reporter(channel, notebooks, `notebook-${model.get("session")}`);
  });
  return () => closing.abort();
}

export default { initialize };
