import type { AnyModel, Experimental, Host } from "@anywidget/types";
import type { FileReference, ModuleReference } from "../../widget/protocol/widgets.js";
import { type Definition, type Files, keyOf } from "./files.js";
import type { Model } from "./model.js";

/** A module that has been initialized for one widget. */
interface Running {
  definition: Definition;
  exports: unknown;
}

export interface Stage {
  el: HTMLElement;
  signal: AbortSignal;
  host(signal: AbortSignal): Host;
  experimental?: object;
  /** Called before each `render`, and awaited. */
  prepare(): Promise<void>;
  failed(error: unknown): void;
}

interface Parts {
  files: Files;
  manager: AnyModel["widget_manager"];
}

/** Calls what a hook returned, if that is a function, once `signal` has aborted. */
function cleanUpWith(signal: AbortSignal, result: unknown): void {
  if (typeof result !== "function") return;
  const run = (): void => void (async () => result())().catch(reportError);
  if (signal.aborted) run();
  else signal.addEventListener("abort", run);
}

/** One widget in this page. It runs anywidget's hooks, and runs them again for a new module. */
export class Instance {
  readonly model: Model;
  css: FileReference[] = [];
  /** Resolves once the state has come, and rejects if the widget is closed. */
  readonly opened: Promise<void>;
  #parts: Parts;
  #open!: { resolve(): void; reject(error: Error): void };
  #key: string | undefined;
  #life = new AbortController();
  #running: Promise<Running> | undefined;
  /** Called with each module that starts, and with none at the end. */
  #followers = new Set<() => void>();
  #isEnded = false;

  constructor(model: Model, parts: Parts) {
    this.model = model;
    this.#parts = parts;
    this.opened = new Promise((resolve, reject) => {
      this.#open = { resolve, reject };
    });
    this.opened.catch(() => {});
  }

  load({ js, css, isShared }: ModuleReference): void {
    this.css = css;
    this.#open.resolve();
    if (!js || keyOf(js) === this.#key) return;
    this.#key = keyOf(js);
    this.#life.abort();
    this.#life = new AbortController();
    this.#running = this.#initialize(js, isShared, this.#life.signal);
    // Each view shows the failure. A widget with none has only the console.
    this.#running.catch((error: unknown) => this.#followers.size > 0 || reportError(error));
    for (const follow of [...this.#followers]) follow();
  }

  end(): void {
    this.#isEnded = true;
    this.css = [];
    this.#life.abort();
    this.#open.reject(new Error("This widget is closed. Run its cell again."));
    this.model.failInvocations("The widget is closed");
  }

  /** What `initialize` returned, if that was an object. */
  async exports(): Promise<unknown> {
    await this.opened;
    if (!this.#running) throw new Error("The widget could not be built.");
    return (await this.#running).exports;
  }

  /** Renders now and after each reload, until the stage's signal aborts. Resolves after the first. */
  async show(stage: Stage): Promise<void> {
    if (stage.signal.aborted || this.#isEnded) return;
    const follow = (): void => void this.#render(stage).catch(stage.failed);
    this.#followers.add(follow);
    stage.signal.addEventListener("abort", () => this.#followers.delete(follow));
    await this.#render(stage);
  }

  async #initialize(js: FileReference, isShared: boolean, signal: AbortSignal): Promise<Running> {
    const definition = await this.#parts.files.definition(js, isShared);
    if (signal.aborted) return { definition, exports: undefined };
    const model = this.model.facade(signal, this.#parts.manager);
    const experimental = { invoke: this.model.invoke };
    const result = await definition.initialize?.({ model, signal, experimental });
    cleanUpWith(signal, result);
    return { definition, exports: typeof result === "object" ? (result ?? undefined) : undefined };
  }

  async #render(stage: Stage): Promise<void> {
    if (!this.#running) return;
    const signal = AbortSignal.any([stage.signal, this.#life.signal]);
    try {
      const { definition } = await this.#running;
      if (!signal.aborted) await stage.prepare();
      if (signal.aborted) return;
      const experimental: Experimental = { ...stage.experimental, invoke: this.model.invoke };
      const model = this.model.facade(signal, this.#parts.manager);
      const { el } = stage;
      const rendered = definition.render?.({
        model,
        el,
        signal,
        host: stage.host(signal),
        experimental,
      });
      // After the other views that waited for this module.
      setTimeout(() => this.model.releaseMessages());
      cleanUpWith(signal, await rendered);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
}
