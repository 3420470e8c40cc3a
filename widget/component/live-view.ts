import { AsyncLocalStorage } from "node:async_hooks";
import { randomBytes } from "node:crypto";
import { html } from "hono/html";
import { findSession } from "../../cells/host.js";
import { contentOf } from "../../display/content/content.js";
import { markupText } from "../../display/markup.js";
import { stackOf } from "../../server/failure.js";
import { currentRun } from "../cells.js";
import { problemHtml } from "../output/problem.js";
import { VERSION, VIEW } from "../protocol/markup.js";
import { REMADE, type Render } from "../protocol/render.js";
import { noteChildren, noteWritten } from "./access.js";
import { sealHandlers } from "./handlers.js";
import { emptyStub, stubOf, withMarks } from "./marks.js";
import { placed, withoutPlaces, withoutPlacesInText } from "./places.js";
import { findView, registerView } from "./registry.js";
import { continued, ENDLESS_RENDER, isEndless, loopAfter, type RenderLoop } from "./render-loop.js";
import {
  type Accesses,
  collectAccesses,
  haveChanged,
  onFirstChange,
  type Reads,
} from "./signals.js";

const PLACEHOLDERS = new RegExp(`<span ${VIEW}="(\\w+)" ${VERSION}="0"></span>`, "g");

const CONTAINS_ITSELF = "A component cannot contain itself";
/** Of the renders that went out as plain HTML, this many are kept for a browser to start from. */
const KEPT_RENDERS = 4;

let viewCount = 0;

/** A visitor must not be able to ask for a view that they were not shown. */
function newId(): string {
  return `c${findSession() ? randomBytes(8).toString("hex") : ++viewCount}`;
}

interface RenderRun extends Accesses {
  view: object;
  children?: Set<LiveView>;
}

const parentRender = new AsyncLocalStorage<RenderRun>();

/** The render that the running code is part of, if there is one. */
export function currentRender(): { view: object } | undefined {
  return isRendering() ? parentRender.getStore() : undefined;
}

/** Whether the running code is some component's render. */
export function isRendering(): boolean {
  return parentRender.getStore()?.children !== undefined;
}

/**
 * A component's HTML, kept until a signal that it read changes. Nested components stand in it as
 * placeholders, so that parent and child each render without the other.
 */
export class LiveView {
  readonly id = newId();
  readonly placeholder = `<span ${VIEW}="${this.id}" ${VERSION}="0"></span>`;
  readonly owner: { render(): unknown };
  /** Whether another's render made it, and so will make it anew. */
  readonly isRemade = isRendering();
  /** Rises when the HTML changes. Zero until the first render has finished. */
  version = 0;
  rendering: Promise<void> | undefined;
  /** Held so that they live as long as this view shows them. */
  children: ReadonlySet<LiveView> | undefined;
  #rendered: Rendered = { content: "", rootTag: undefined };
  #published: Map<number, Rendered> | undefined;
  #stub: string | undefined;
  #reads: Reads = new Map();
  #isStale = true;
  #isComposing = false;
  #loop: RenderLoop | undefined;
  #watchers: Set<() => void> | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(owner: { render(): unknown }) {
    this.owner = owner;
    registerView(this);
  }

  /** What stands for this view in JSX: a placeholder inside another render, else its HTML. */
  embed(): string {
    if (parentRender.getStore()?.children?.add(this)) return this.placeholder;
    noteWritten(this);
    currentRun()?.keepBriefly(this);
    this.refresh();
    return this.html();
  }

  /** Only a watched view subscribes to signals, so that they do not keep unseen ones alive. */
  watch(changed: () => void): () => void {
    this.#watchers ??= new Set();
    this.#watchers.add(changed);
    if (this.#watchers.size === 1) this.#subscribe();
    return () => {
      this.#watchers?.delete(changed);
      this.#subscribe();
    };
  }

  invalidate(): void {
    this.#isStale = true;
    this.#notify();
  }

  /** Renders if anything changed. Async renders never overlap: the next starts when asked again. */
  refresh(): void {
    if (this.rendering || !(this.#isStale || haveChanged(this.#reads))) return;
    this.#isStale = false;
    this.#loop = continued(this.#loop);
    const render: RenderRun = { view: this, reads: new Map(), children: new Set() };
    const fail = (error: unknown): void => this.#accept(render, failed(error));
    try {
      if (typeof this.owner.render !== "function") {
        throw new TypeError(`[cellwire] ${this.owner.constructor.name} has no render() method`);
      }
      const result = parentRender.run(render, () =>
        collectAccesses(render, () => textOf(contentOf(this.owner.render()))),
      );
      if (!(result instanceof Promise)) this.#accept(render, result);
      else {
        this.rendering = result
          .then((late) => this.#accept(render, late), fail)
          .then(() => {
            this.rendering = undefined;
            this.#notify();
          });
      }
    } catch (error) {
      fail(error);
    }
  }

  /** The last render, with its children as they are now. */
  html(): string {
    if (this.version === 0) return this.placeholder;
    this.#published ??= new Map();
    this.#published.set(this.version, this.#rendered);
    const [oldest] = this.#published.keys();
    if (this.#published.size > KEPT_RENDERS) this.#published.delete(oldest as number);
    const { content, rootTag } = this.#rendered;
    return this.#compose(() => {
      const own = withoutPlaces(content);
      const whole = this.children?.size ? fillPlaceholders(own) : own;
      return withMarks(whole, rootTag, this.id, this.version);
    });
  }

  /** A render as patches carry it, if it is the last one or was published not long ago. */
  renderAt(version: number): Render | undefined {
    const rendered = version === this.version ? this.#rendered : this.#published?.get(version);
    if (!rendered || version === 0) return undefined;
    const html = this.#compose(() => {
      const content = rendered.content.replace(PLACEHOLDERS, (_, id: string) => {
        const child = findView(id);
        return child ? child.#stubIn(this) : emptyStub(id);
      });
      return withMarks(content, rendered.rootTag, this.id, 0);
    });
    return { version, html };
  }

  #stubIn(parent: LiveView): string {
    this.refresh();
    const attributes = this.isRemade ? ` ${REMADE}` : "";
    if (this.version === 0) return emptyStub(this.id, attributes);
    if (!this.children?.size && this.#stub) return this.#stub;
    const { html } = this.renderAt(this.version) as Render;
    if (this.#contains(parent, new Set())) return String(problemHtml(CONTAINS_ITSELF, ""));
    this.#stub = stubOf(html, this.id, attributes);
    return this.#stub;
  }

  #contains(view: LiveView, seen: Set<LiveView>): boolean {
    if (this === view) return true;
    if (seen.has(this)) return false;
    seen.add(this);
    return [...(this.children ?? [])].some((child) => child.#contains(view, seen));
  }

  #compose(write: () => string): string {
    if (this.#isComposing) return String(problemHtml(CONTAINS_ITSELF, ""));
    this.#isComposing = true;
    try {
      return write();
    } finally {
      this.#isComposing = false;
    }
  }

  #accept(render: RenderRun, rendered: Rendered): void {
    this.#loop = loopAfter(render, this.#loop);
    const endless = this.#loop && isEndless(this.#loop) ? this.#loop : undefined;
    const { content: written, rootTag } = endless ? problem(ENDLESS_RENDER, "") : rendered;
    const content = sealHandlers(this, render, withoutPlacesInText(written));
    // With the values that it left as its reads, a view rests until something else changes one.
    this.#reads = endless?.left ?? render.reads ?? new Map();
    const former = this.children;
    this.children = render.children;
    noteChildren(this, former);
    // Timers that the render started inherit its context, and must not add to it.
    render.reads = render.writes = render.children = undefined;
    if (content !== this.#rendered.content || this.version === 0) {
      this.version++;
      this.#rendered = { content, rootTag };
      this.#stub = undefined;
    }
    this.#subscribe();
  }

  #subscribe(): void {
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
    if (this.#watchers?.size)
      this.#unsubscribe = onFirstChange(this.#reads, () => this.invalidate());
  }

  #notify(): void {
    for (const changed of this.#watchers ?? []) changed();
  }
}

interface Rendered {
  content: string;
  /** Set when the content is one element, which then carries the marks in place of a wrapper. */
  rootTag: string | undefined;
}

function problem(message: string, stack: string): Rendered {
  return { content: String(problemHtml(message, stack)), rootTag: "cellwire-error" };
}

function failed(error: unknown): Rendered {
  const redacted = findSession()?.redact?.(error);
  return redacted ? problem(redacted, "") : problem(`${error} (while rendering)`, stackOf(error));
}

function textOf(result: unknown): Rendered | Promise<Rendered> {
  if (result instanceof Promise) return result.then(textOf);
  const { tag } = Object(result);
  const rootTag = typeof tag === "string" && tag !== "" ? tag : undefined;
  const describe = (content: string): Rendered => ({ content, rootTag });
  const text = markupText(html`${placed(result, "")}`);
  return typeof text === "string" ? describe(text) : text.then(describe);
}

function fillPlaceholders(content: string): string {
  return content.replace(PLACEHOLDERS, (placeholder, id) => {
    const view = findView(id);
    view?.refresh();
    return view?.html() ?? placeholder;
  });
}

/** Fills in the components whose first render was still under way. */
export function withViewsRendered(content: string): string | Promise<string> {
  const filled = fillPlaceholders(content);
  const waits = [...filled.matchAll(PLACEHOLDERS)].flatMap(
    ([, id]) => findView(id as string)?.rendering ?? [],
  );
  return waits.length === 0 ? filled : Promise.all(waits).then(() => withViewsRendered(filled));
}
