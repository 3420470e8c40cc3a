import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { bundleHtml } from "../../display/content/bundle-html.js";
import type { MimeBundle } from "../../host.js";
import { keepUntilRerun, listenUntilRerun, presentCell } from "../cells.js";
import type { Binary } from "./buffers.js";
import { Model, type State } from "./model.js";

export const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

export interface WidgetOptions<S> {
  /** The module's source, its http(s) address, or a `file:` URL object to read it from. */
  esm: string | URL;
  css?: string | URL;
  state?: S;
}

type Listener = (...details: never[]) => unknown;

function sourceOf(source: string | URL): string {
  return source instanceof URL && source.protocol === "file:"
    ? readFileSync(source, "utf8")
    : String(source);
}

/** An anywidget whose state lives in the kernel. Display it to show a view. */
export class Widget<S extends object> {
  #model: Model;
  #listeners = new Map<string, Set<Listener>>();
  #born = presentCell();

  constructor({ esm, css, state }: WidgetOptions<S>) {
    if (typeof esm !== "string" && !(esm instanceof URL)) {
      throw new TypeError("[cellwire] widget() needs `esm`: a module's source, or its URL.");
    }
    const traits: State = { ...state, _anywidget_id: randomUUID(), _esm: sourceOf(esm) };
    if (css) traits._css = sourceOf(css);
    this.#model = new Model(traits, {
      changed: (name, value, previous) => {
        this.#emit(`change:${name}`, value, previous);
        this.#emit("change", name, value);
      },
      message: (content, buffers) => this.#emit("msg:custom", content, buffers),
      closed: () => this.#emit("close"),
    });
    keepUntilRerun(this);
  }

  /** Binary values from the browser arrive as `Uint8Array`. */
  get<Name extends keyof S & string>(name: Name): S[Name] {
    return this.#model.state[name] as S[Name];
  }

  set<Name extends keyof S & string>(name: Name, value: S[Name]): void {
    this.#open().set(name, value);
  }

  /** Sends a custom message, which the module hears as "msg:custom". */
  send(content: unknown, buffers?: readonly Binary[]): void {
    this.#open().send(content, buffers);
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof S & string>(
    event: `change:${Name}`,
    listener: (value: S[Name], previous: S[Name]) => unknown,
  ): () => void;
  on(event: "change", listener: (name: keyof S & string, value: unknown) => unknown): () => void;
  on(
    event: "msg:custom",
    listener: (content: unknown, buffers: Uint8Array[]) => unknown,
  ): () => void;
  on(event: "close", listener: () => unknown): () => void;
  on(event: string, listener: Listener): () => void {
    const listeners = this.#listeners.get(event) ?? new Set();
    this.#listeners.set(event, listeners.add(listener));
    return listenUntilRerun(this.#born, () => listeners.delete(listener));
  }

  /** Closes the comm, and removes the widget's views. */
  close(): void {
    this.#model.close();
  }

  [Symbol.for("Jupyter.display")](): MimeBundle {
    return this.#bundle();
  }

  #bundle(): MimeBundle {
    this.#open().flush();
    return {
      [WIDGET_VIEW]: { version_major: 2, version_minor: 0, model_id: this.#model.id },
      "text/plain": "Widget",
    };
  }

  /** Hono's mark for a value whose text is HTML. It lets a widget stand in Hono's own JSX. */
  get isEscaped(): true {
    return true;
  }

  toString(): string {
    return bundleHtml({ data: this.#bundle() });
  }

  #open(): Model {
    if (this.#model.isOpen) return this.#model;
    throw new Error("[cellwire] This widget is closed. Make a new one with widget().");
  }

  #emit(event: string, ...details: unknown[]): void {
    for (const listener of [...(this.#listeners.get(event) ?? [])])
      listener(...(details as never[]));
  }
}

/**
 * Hosts any anywidget module, with its state synced both ways.
 *
 * @example
 * const esm = `export default { render({ model, el }) { el.textContent = model.get("name"); } }`;
 * widget({ esm, state: { name: "Ada" } })
 */
export function widget<S extends object = Record<string, unknown>>(
  options: WidgetOptions<S>,
): Widget<S> {
  return new Widget(options);
}
