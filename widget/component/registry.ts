import { findSession, type Session } from "../../cells/host.js";
import type { LiveView } from "./live-view.js";

/** Weak: outputs, parents, browsers and variables are what keep a component. */
const views = new Map<string, WeakRef<LiveView>>();
const collected = new FinalizationRegistry<string>((id) => views.delete(id));
const makers = new WeakMap<LiveView, Session>();

export function registerView(view: LiveView): void {
  views.set(view.id, new WeakRef(view));
  collected.register(view, view.id);
  const session = findSession();
  if (session) makers.set(view, session);
}

/** A session finds its own views and those made for all, and never another's. */
export function findView(id: string): LiveView | undefined {
  const view = views.get(id)?.deref();
  const maker = view && makers.get(view);
  if (!maker) return view;
  const session = findSession();
  return maker === session || maker === session?.shared ? view : undefined;
}
