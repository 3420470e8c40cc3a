import { type Cell, getHost, type Host } from "../../cells/host.js";
import { andThen, type Maybe } from "../../display/maybe.js";
import { publishError } from "../bridge/context.js";
import { hub } from "../bridge/hub.js";
import type { Encoded, Note } from "../protocol/widgets.js";
import type { BrowserFile, Build, WidgetModule } from "./module.js";
import { type Hosted, type Page, registerWidget } from "./registry.js";

/** The latest so many custom messages wait for the first page that runs a widget. */
const MAX_WAITING = 10_000;

interface Code {
  module: WidgetModule;
  css: BrowserFile | undefined;
}

export interface ChannelDelegate {
  state(): Iterable<Encoded>;
  update(traits: Encoded[]): void;
  custom(message: Encoded, reply: (answer: Encoded) => void): void;
  built(problem: string | undefined): void;
}

/** Keeps the pages that run one widget supplied with its module, its state and its messages. */
export class Channel implements Hosted {
  readonly id: string = registerWidget(this);
  readonly owner: object;
  isOpen = true;
  #module: WidgetModule;
  #css: BrowserFile | undefined;
  #delegate: ChannelDelegate;
  /** Each page, with the build that it has been sent. */
  #pages = new Map<Page, Build | undefined>();
  #waiting: Encoded[] | undefined = [];
  #unwatch: (() => void) | undefined;
  /** What a page or a saved file causes belongs to the cell that made the widget. */
  #host: Host = getHost();
  #born: Cell | undefined = this.#host.currentCell();

  constructor(owner: object, code: Code, delegate: ChannelDelegate) {
    this.owner = owner;
    this.#module = code.module;
    this.#css = code.css;
    this.#delegate = delegate;
  }

  join(page: Page): void {
    if (!this.isOpen) {
      page.send({ action: "close", id: this.id });
      return;
    }
    this.#pages.set(page, undefined);
    if (this.#pages.size === 1) this.#rewatch();
    for (const trait of this.#delegate.state()) page.update(this.id, trait);
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    for (const message of waiting) this.send(message);
    this.#asOwnCell(() => this.load());
  }

  leave(page: Page): void {
    this.#pages.delete(page);
    if (this.#pages.size === 0) this.#rewatch();
  }

  /** Gives the pages other code to run with the same state. */
  replace({ module = this.#module, css = this.#css }: Partial<Code>): void {
    this.#module = module;
    this.#css = css;
    for (const page of this.#pages.keys()) this.#pages.set(page, undefined);
    this.#rewatch();
    void this.load();
  }

  receive({ action, values = [] }: Note, from: Page): void {
    if (!this.isOpen) return;
    if (action === "update") {
      for (const trait of values) this.update(trait, from);
      this.#asOwnCell(() => this.#delegate.update(values));
    } else if (action === "custom" && values[0]) {
      const reply = (answer: Encoded): void => from.send(this.#custom(answer));
      this.#asOwnCell(() => this.#delegate.custom(values[0] as Encoded, reply));
    }
  }

  /** Brings the build up to date, and each page with it. */
  load(): Maybe<void> {
    const module = this.#module;
    return andThen(module.load(), (build) => {
      if (module !== this.#module) return;
      this.#delegate.built(build.problem);
      for (const [page, known] of this.#pages) if (known !== build) this.#sendModule(page, build);
    });
  }

  update(trait: Encoded, except?: Page): void {
    for (const page of this.#pages.keys()) if (page !== except) page.update(this.id, trait);
  }

  send(message: Encoded): void {
    if (this.#waiting && hub().hasAudience && this.#waiting.push(message) > MAX_WAITING)
      this.#waiting.shift();
    for (const page of this.#pages.keys()) page.send(this.#custom(message));
  }

  close(): void {
    this.isOpen = false;
    this.#waiting = undefined;
    for (const page of this.#pages.keys()) {
      page.send({ action: "close", id: this.id });
      this.leave(page);
    }
  }

  #rewatch(): void {
    this.#unwatch?.();
    const reload = (): void => this.#asOwnCell(() => this.load());
    const stop = this.#pages.size > 0 ? this.#module.watch?.(reload) : undefined;
    const cancel = stop && this.#host.session?.onEnd(stop);
    this.#unwatch = () => {
      cancel?.();
      stop?.();
    };
  }

  #custom(message: Encoded): Note {
    return { action: "custom", id: this.id, values: [message] };
  }

  #sendModule(page: Page, build: Build): void {
    this.#pages.set(page, build);
    const js = build.js && page.provide(build.js);
    const css = [build.css, this.#css].flatMap((file) => (file ? [page.provide(file)] : []));
    page.send({ action: "module", id: this.id, module: { js, css, isShared: build.isShared } });
  }

  #asOwnCell(task: () => unknown): void {
    const guarded = (): void => {
      try {
        task();
      } catch (error) {
        publishError(error);
      }
    };
    if (this.#born) this.#host.runInCell(this.#born, guarded);
    else if (this.#host.session) this.#host.session.enter(guarded);
    else guarded();
  }
}
