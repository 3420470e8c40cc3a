import { randomBytes } from "node:crypto";
import { findSession, perHost } from "../../cells/host.js";
import type { Encoded, Note } from "../protocol/widgets.js";
import type { BrowserFile } from "./module.js";

/** One browser page, as a widget sees it. */
export interface Page {
  send(note: Note): void;
  /** Of the values that a trait has before the next frame leaves, only the last is sent. */
  update(id: string, trait: Encoded): void;
  /** Sends a file unless the page has it. */
  provide(file: BrowserFile): { hash: string } | { url: string };
}

/** One widget, as a page sees it. */
export interface Hosted {
  readonly owner: object;
  join(page: Page): void;
  leave(page: Page): void;
  receive(note: Note, from: Page): void;
}

interface Registry {
  /** Weak: variables, outputs and pages are what keep a widget. */
  widgets: Map<string, WeakRef<Hosted>>;
  collected: FinalizationRegistry<string>;
  pages: Set<Page>;
  /** The widgets that every page runs, with a view or without. */
  started: Set<string>;
}

export const registry: () => Registry = perHost(() => {
  const widgets = new Map<string, WeakRef<Hosted>>();
  const collected = new FinalizationRegistry<string>((id) => widgets.delete(id));
  return { widgets, collected, pages: new Set(), started: new Set() };
});

export function registerWidget(widget: Hosted): string {
  const all = registry();
  // Not to be guessed: a page that knows it gets the state, shown or not.
  const id = randomBytes(8).toString("hex");
  all.widgets.set(id, new WeakRef(widget));
  all.collected.register(widget, id);
  return id;
}

/** A session finds its own widgets, and those made for all. */
export function findWidget(id: string): Hosted | undefined {
  const find = (): Hosted | undefined => registry().widgets.get(id)?.deref();
  return find() ?? findSession()?.shared?.enter(find);
}

/** Has every page run a widget's module, until the function that it returns is called. */
export function startEverywhere(id: string): () => void {
  const { pages, started } = registry();
  started.add(id);
  for (const page of pages) page.send({ action: "start", id });
  return () => {
    if (started.delete(id)) for (const page of pages) page.send({ action: "stop", id });
  };
}
