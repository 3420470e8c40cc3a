import type { LiveView } from "./live-view.js";

/** Weak: outputs, parents, browsers and variables are what keep a component. */
const views = new Map<string, WeakRef<LiveView>>();
const collected = new FinalizationRegistry<string>((id) => views.delete(id));

export function registerView(view: LiveView): void {
  views.set(view.id, new WeakRef(view));
  collected.register(view, view.id);
}

export function findView(id: string): LiveView | undefined {
  return views.get(id)?.deref();
}
