import { inOwnSession } from "../../cells/listener.js";
import type { LiveView } from "../component/live-view.js";
import { findView } from "../component/registry.js";
import { deltaOf } from "../protocol/delta.js";
import type { PatchMessage } from "../protocol/messages.js";
import type { Render } from "../protocol/render.js";

/** A longer render is sent as soon as it is watched, so that its first change is as light as any. */
const SEND_AHEAD_LENGTH = 2000;

interface Watch {
  view: LiveView;
  /** The oldest version that the browser shows. Outputs made at different times show different ones. */
  shown: number;
  /** The renders that it shows and has not been sent, oldest first: it has only their nodes. */
  owed: Render[];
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
    const known = this.#watches.get(id);
    const watch = known ?? this.#start(view);
    const render = view.renderAt(shown);
    if (render && !watch.owed.some(({ version }) => version === shown))
      watch.owed = [...watch.owed, render].sort((a, b) => a.version - b.version);
    watch.shown = Math.min(known?.shown ?? shown, render ? shown : 0);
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
    const { owed = [], sent, shown } = this.#watches.get(view.id) ?? {};
    const render = view.version !== shown && view.renderAt(view.version);
    if (!render) return [];
    const children = [...(view.children ?? [])].flatMap((child) => this.previews(child, seen));
    return [...owed.map((old) => patchOf(view, old)), ...children, patchOf(view, render, sent)];
  }

  #update(watch: Watch, patches: PatchMessage[]): void {
    const { view, owed } = watch;
    view.refresh();
    const hasChanged = view.version !== watch.shown;
    if (hasChanged || owed.some(({ html }) => html.length > SEND_AHEAD_LENGTH)) {
      for (const old of owed.splice(0)) {
        patches.push(patchOf(view, old));
        watch.sent = old;
      }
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
    const watch: Watch = { view, shown: 0, owed: [] };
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
