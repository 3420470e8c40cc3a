import { inOwnSession } from "../cells.js";
import type { LiveView } from "../component/live-view.js";
import { findView } from "../component/registry.js";
import { deltaOf } from "../protocol/delta.js";
import type { PatchMessage } from "../protocol/messages.js";
import type { Render } from "../protocol/render.js";

/** A longer render is sent as soon as it is watched, so that its first change is as light as any. */
const SEND_AHEAD_LENGTH = 2000;

interface Watch {
  view: LiveView;
  /** The version that the browser shows. */
  shown: number;
  /** That version's render, which the browser has not been sent: it has only the nodes. */
  owed?: Render | undefined;
  /** What the browser was last sent. */
  sent?: Render | undefined;
  stop?(): void;
}

function patchOf(view: LiveView, { version, html }: Render, base?: Render): PatchMessage {
  const patch: PatchMessage = { type: "patch", view: view.id, version, delta: [html] };
  return base ? { ...patch, base: base.version, delta: deltaOf(base.html, html) } : patch;
}

/** The components that one browser shows, and what it has been sent of each. */
export class Watches {
  #watches = new Map<string, Watch>();
  #changed = new Set<Watch>();
  #wake: () => void;

  constructor(wake: () => void) {
    this.#wake = inOwnSession(wake);
  }

  /** With `hasRender`, the browser only confirms a watch that came with the component's parent. */
  add(id: string, shown: number, hasRender = false): void {
    const view = findView(id);
    if (!view || (hasRender && this.#watches.has(id))) return;
    const watch = this.#watches.get(id) ?? this.#start(view);
    watch.owed = view.renderAt(shown);
    watch.shown = watch.owed ? shown : 0;
    watch.sent = undefined;
    this.#mark(watch);
  }

  remove(id: string): void {
    const watch = this.#watches.get(id);
    if (!watch) return;
    watch.stop?.();
    this.#watches.delete(id);
    this.#changed.delete(watch);
  }

  clear(): void {
    for (const id of this.#watches.keys()) this.remove(id);
  }

  /** Renders at the moment of sending, so that any number of changes make one patch. */
  patches(): PatchMessage[] {
    const patches: PatchMessage[] = [];
    const changed = [...this.#changed];
    this.#changed.clear();
    for (const watch of changed) this.#update(watch, patches);
    return patches;
  }

  /** Patches that may be lost, and that later ones therefore do not build on. */
  previews(view: LiveView, seen = new Set<LiveView>()): PatchMessage[] {
    if (seen.has(view)) return [];
    seen.add(view);
    view.refresh();
    const { owed, sent } = this.#watches.get(view.id) ?? {};
    const render = view.version !== (sent ?? owed)?.version && view.renderAt(view.version);
    if (!render) return [];
    const children = [...(view.children ?? [])].flatMap((child) => this.previews(child, seen));
    return [...(owed ? [patchOf(view, owed)] : []), ...children, patchOf(view, render, sent)];
  }

  #update(watch: Watch, patches: PatchMessage[]): void {
    const { view, owed } = watch;
    view.refresh();
    const hasChanged = view.version !== watch.shown;
    if (owed && (hasChanged || owed.html.length > SEND_AHEAD_LENGTH)) {
      patches.push(patchOf(view, owed));
      watch.sent = owed;
      watch.owed = undefined;
    }
    const render = hasChanged && view.renderAt(view.version);
    if (!render) return;
    watch.shown = render.version;
    // A render has only stubs of its children, so those that are new to the browser go first.
    for (const child of view.children ?? [])
      if (!this.#watches.has(child.id)) this.#update(this.#start(child), patches);
    patches.push(patchOf(view, render, watch.sent));
    watch.sent = render;
  }

  #start(view: LiveView): Watch {
    const watch: Watch = { view, shown: 0 };
    // A view that has changed already reports it at once, so the watch must exist by now.
    watch.stop = view.watch(() => this.#mark(watch));
    this.#watches.set(view.id, watch);
    return watch;
  }

  #mark(watch: Watch): void {
    this.#changed.add(watch);
    this.#wake();
  }
}
