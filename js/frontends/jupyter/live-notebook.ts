/** The module that the kernel sends to a page for the first `thisNotebook()`. */
import type { Connection } from "../../link/connection.js";
import { Reporter } from "../../notebook/reporter.js";
import type { NotebookSource, NotebookSources } from "../../notebook/source.js";
import type { CommChannel } from "./channel.js";
import {
  isNotebook,
  type Kernel,
  kernelOf,
  type LuminoSignal,
  listen,
  type NotebookContext,
  panelsOf,
  type Shell,
} from "./lab.js";
import { type DocumentContext, notebookSource } from "./notebook-source.js";

interface WholeShell extends Shell {
  currentChanged?: LuminoSignal<unknown>;
  layoutModified?: LuminoSignal<unknown>;
}

const clientOf = (kernel: Kernel | null | undefined): unknown => Object(kernel).clientId;

class KernelNotebooks implements NotebookSources {
  #channel: CommChannel;
  #shell: WholeShell | undefined;
  #sources = new WeakMap<DocumentContext, NotebookSource>();

  constructor(channel: CommChannel, shell: Shell | undefined) {
    this.#channel = channel;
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
    const kernels = [this.#channel.kernel, ...others.map(kernelOf)];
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
      this.#channel.manager?.context,
      ...panelsOf(this.#shell).map(({ context }) => context),
    ];
    return [...new Set(contexts)].filter(
      (context): context is DocumentContext =>
        !context?.isDisposed && isNotebook(context) && "sharedModel" in context.model,
    );
  }

  #onKernel(): DocumentContext[] {
    return this.#open().filter(
      (one) => one.isReady && kernelOf(one)?.id === this.#channel.kernel?.id,
    );
  }

  #sourceOf(context: DocumentContext): NotebookSource {
    const source = this.#sources.get(context) ?? notebookSource(context);
    this.#sources.set(context, source);
    return source;
  }
}

export function createReporter(
  connection: Connection,
  channel: CommChannel,
  shell: Shell | undefined,
): Reporter {
  return new Reporter(connection, new KernelNotebooks(channel, shell));
}
