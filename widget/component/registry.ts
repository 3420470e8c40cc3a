import { findSession, type Session } from "../../cells/host.js";
import { VIEW } from "../protocol/markup.js";
import type { LiveView } from "./live-view.js";

const VIEW_IDS = new RegExp(` ${VIEW}="(\\w+)"`, "g");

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

/** The views whose marks are in some HTML. */
export function viewsIn(html: string): LiveView[] {
  return [...html.matchAll(VIEW_IDS)].flatMap(([, id]) => findView(id as string) ?? []);
}
