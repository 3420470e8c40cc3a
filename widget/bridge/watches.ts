import { findView, type LiveView } from "../component/live-view.js";
import type { ToBrowser } from "../protocol/messages.js";

interface Watch {
  view: LiveView;
  /** The version that the browser has. */
  shown: number;
  stop?(): void;
}

/** The components that one browser shows, and which of them it should be sent again. */
export class Watches {
  #watches = new Map<string, Watch>();
  #changed = new Set<Watch>();
  #wake: () => void;

  constructor(wake: () => void) {
    this.#wake = wake;
  }

  add(id: string, shown: number): void {
    const view = findView(id);
    if (!view) return;
    const watch = this.#watches.get(id) ?? this.#start(view);
    watch.shown = shown;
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
  patches(): ToBrowser[] {
    const patches: ToBrowser[] = [];
    const changed = [...this.#changed];
    this.#changed.clear();
    for (const watch of changed) {
      const { view } = watch;
      view.refresh();
      if (view.version === watch.shown) continue;
      watch.shown = view.version;
      patches.push({ type: "patch", view: view.id, version: view.version, html: view.html() });
    }
    return patches;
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
