import type { Host } from "@anywidget/types";
import { FALLBACK, FETCH_ROUTE, REFERENCE_PREFIX, WIDGET } from "../../widget/protocol/widgets.js";
import { TRANSIENT } from "../outputs/problems.js";
import type { Instance } from "./instance.js";

const FALLBACK_DELAY_MS = 300;
const IS_DRAWN = "data-cellwire-drawn";

/** The fallback stays in the page, hidden, since it is what gets saved. */
export const WIDGET_STYLES = `
[${FALLBACK}]:has(+ * > [${IS_DRAWN}]), [${FALLBACK}="notice"]:has(+ * > *) { display: none }
`;

export interface ViewDelegate {
  instance(id: string): Instance;
  manager: Parameters<Instance["model"]["facade"]>[1];
  applyStyles(): Promise<void>;
  /** The widgets in use are no longer the same. */
  sweep(): void;
  fetchRoute(path: string, from: Element): Promise<Response>;
  showProblem(beside: Element, text: string | undefined): void;
  /** Call before a change that is to be saved. */
  noteChange(element: Element): void;
}

function idIn(reference: unknown): string {
  if (typeof reference === "string" && reference.startsWith(REFERENCE_PREFIX))
    return reference.slice(REFERENCE_PREFIX.length);
  throw new Error(`${JSON.stringify(reference)} is not a widget. Put a widget() in the state.`);
}

/** One place in an output where a widget is shown, with the child widgets that it shows in turn. */
export class View {
  readonly id: string;
  readonly element: Element;
  #delegate: ViewDelegate;
  /** Transient, so that what the module draws is neither saved nor copied. */
  #frame = Object.assign(document.createElement("div"), { className: TRANSIENT });
  #ending = new AbortController();
  #children = new Set<{ id: string }>();
  #fallbackTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(element: Element, delegate: ViewDelegate) {
    this.id = element.getAttribute(WIDGET) as string;
    this.element = element;
    this.#delegate = delegate;
  }

  /** False once a patch or a swap has made the element something else. */
  get isIntact(): boolean {
    return this.element.getAttribute(WIDGET) === this.id && this.element.contains(this.#frame);
  }

  /** The ids of the widgets that it needs. */
  get uses(): string[] {
    return [this.id, ...[...this.#children].map(({ id }) => id)];
  }

  start(): void {
    const delegate = this.#delegate;
    const frame = this.#frame;
    this.element.lastElementChild?.replaceChildren(frame);
    const stage = {
      el: frame as HTMLElement,
      signal: this.#ending.signal,
      host: (signal: AbortSignal) => this.#host(signal),
      experimental: {
        setFallback: (html: unknown) => this.#setFallbackSoon(html),
        [FETCH_ROUTE]: (path: string) => delegate.fetchRoute(path, this.element),
      },
      prepare: async () => {
        await delegate.applyStyles();
        delegate.showProblem(frame, undefined);
        // Libraries such as Leaflet mark their element, and refuse to use it twice.
        stage.el = document.createElement("div");
        frame.replaceChildren(stage.el);
        frame.setAttribute(IS_DRAWN, "");
      },
      failed: (error: unknown) => this.#fail(error),
    };
    const instance = delegate.instance(this.id);
    instance.opened.then(() => instance.show(stage)).catch(stage.failed);
  }

  end(): void {
    this.#ending.abort();
    clearTimeout(this.#fallbackTimer);
    this.#delegate.showProblem(this.#frame, undefined);
    this.#frame.remove();
  }

  #fail(error: unknown): void {
    if (this.#ending.signal.aborted) return;
    console.error("[cellwire]", error);
    this.#delegate.showProblem(this.#frame, `The widget failed. ${error}`);
  }

  /** A child is in use for as long as `signal` has not aborted. */
  #use(id: string, signal: AbortSignal): Instance {
    signal.throwIfAborted();
    const child = { id };
    this.#children.add(child);
    signal.addEventListener("abort", () => {
      this.#children.delete(child);
      // A parent that reloads asks for its children again, and they need not start afresh.
      setTimeout(() => this.#delegate.sweep(), FALLBACK_DELAY_MS);
    });
    return this.#delegate.instance(id);
  }

  #host(signal: AbortSignal): Host {
    const { manager, applyStyles } = this.#delegate;
    return {
      getModel: async (reference) => {
        const { model, opened } = this.#use(idIn(reference), signal);
        await opened;
        setTimeout(() => model.releaseMessages());
        return model.facade(signal, manager) as never;
      },
      getWidget: async (reference) => {
        const child = this.#use(idIn(reference), signal);
        return {
          exports: (await child.exports()) as never,
          render: ({ el, signal: own }) => {
            let renders = 0;
            return child.show({
              el,
              signal: own ? AbortSignal.any([own, signal]) : signal,
              host: (inner) => this.#host(inner),
              prepare: async () => {
                await applyStyles();
                if (renders++ > 0) el.replaceChildren();
              },
              failed: (error) => this.#fail(error),
            });
          },
        };
      },
    };
  }

  #setFallbackSoon(html: unknown): void {
    clearTimeout(this.#fallbackTimer);
    const set = async (): Promise<void> => {
      const text = String(await (typeof html === "function" ? html() : html));
      const fallback = this.element.querySelector(`:scope > [${FALLBACK}]`);
      if (!fallback || this.#ending.signal.aborted) return;
      this.#delegate.noteChange(fallback);
      fallback.setAttribute(FALLBACK, "content");
      fallback.setAttribute("hx-morph-skip-children", "");
      fallback.innerHTML = text;
    };
    this.#fallbackTimer = setTimeout(() => set().catch(reportError), FALLBACK_DELAY_MS);
  }
}
