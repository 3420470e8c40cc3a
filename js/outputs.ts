/** The life of an output's root: activated, suspended while off the page, and released. */
import { NOTICE_CLASS, needsKernel, OUTPUT, VIEW } from "../widget/protocol/markup.js";
import { abandon } from "./exchanges.js";
import { htmx, internals } from "./htmx.js";
import { containNavigation } from "./navigation.js";
import { outputIdOf, roots } from "./scope.js";
import { cleanCopy, hasChanged, noteChange } from "./snapshot.js";
import { sweepViewsSoon, trackViews } from "./views.js";

const EARLY_HANDLERS = ["onclick", "oninput", "onchange", "onsubmit"];
/** Input from longer ago than this, before activation, would come as a surprise. */
const REPLAY_MS = 10_000;

type Root = HTMLElement & { cellwireHtmx?: unknown; early?: Event[] };
type Listener = { eventName: string; handler(event: Event): void };

/** One output has several roots when it is shown twice. */
const byId = new Map<string, Set<HTMLElement>>();
const active = new WeakSet<Element>();
let newestNumber = 0;
let waiting: (() => void) | undefined;

const numberOf = (id: string): number => Number(id.split(".")[2]);

export function rootsWithId(id: string | undefined): HTMLElement[] {
  return [...(byId.get(id ?? "") ?? [])];
}

/** Takes a root as ours. One that is not on the page still follows its components and swaps. */
export function own(root: HTMLElement): void {
  const id = outputIdOf(root) as string;
  roots.add(root);
  byId.set(id, (byId.get(id) ?? new Set<HTMLElement>()).add(root));
  newestNumber = Math.max(newestNumber, numberOf(id));
  waiting?.();
}

export function release(root: Root): void {
  const id = outputIdOf(root) as string;
  roots.delete(root);
  byId.get(id)?.delete(root);
  if (byId.get(id)?.size === 0) byId.delete(id);
  sweepViewsSoon();
}

/** Whether this output, or a later one, has been seen. Outputs are drawn a little after they come. */
export function hasArrived(id: string, patience: number): boolean | Promise<boolean> {
  if (newestNumber >= numberOf(id)) return true;
  return new Promise((resolve) => {
    setTimeout(resolve, patience, false);
    waiting = () => newestNumber >= numberOf(id) && resolve(true);
  });
}

export function stopExpecting(id: string): void {
  newestNumber = Math.max(newestNumber, numberOf(id));
}

/** The host draws a moved or second view from the first HTML. It should show what the user had. */
function inherit(root: HTMLElement): void {
  const twins = rootsWithId(outputIdOf(root));
  const twin = twins.find((other) => !other.isConnected) ?? twins[0];
  // Scripts have just run on the new content, and hold on to it.
  if (!twin || root.querySelector("script")) return;
  if (hasChanged(twin)) noteChange(root);
  if (twin.isConnected) {
    root.replaceChildren(...cleanCopy(twin).childNodes);
    const originals = twin.querySelectorAll("option");
    root.querySelectorAll("option").forEach((option, index) => {
      option.selected = originals[index]?.selected ?? false;
    });
  } else {
    root.replaceChildren(...twin.childNodes);
    release(twin);
  }
}

function replayEarlyEvents(root: Root): void {
  for (const event of root.early?.splice(0) ?? []) {
    if (performance.now() - event.timeStamp > REPLAY_MS) continue;
    for (
      let node = event.target as Element | null;
      node && node !== root;
      node = node.parentElement
    ) {
      const listeners: Listener[] = Reflect.get(node, "_htmx")?.listeners ?? [];
      for (const { eventName, handler } of listeners) if (eventName === event.type) handler(event);
    }
  }
}

export function activate(root: Root): void {
  // Another page-mate on the same kernel may have got there first.
  if (active.has(root) || (root.cellwireHtmx ?? htmx) !== htmx) return;
  active.add(root);
  if (!roots.has(root)) {
    inherit(root);
    own(root);
  }
  root.cellwireHtmx = htmx;
  for (const name of EARLY_HANDLERS) root.removeAttribute(name);
  root.querySelector(`:scope > .${NOTICE_CLASS}`)?.remove();
  containNavigation(root);
  htmx.process(root);
  replayEarlyEvents(root);
}

/** Stops an output's timers, streams and listeners, until it is activated again. */
export function suspend(root: HTMLElement): void {
  if (!active.delete(root)) return;
  internals.cleanup(root, true);
  abandon(root);
}

/** Keeps a root that the host has not drawn, so that its output can still be saved as it stands. */
export function shadow(root: HTMLElement): void {
  own(root);
  trackViews(root);
}

export function deactivateAll(reason: string): void {
  for (const root of roots as Set<Root>) {
    suspend(root);
    root.cellwireHtmx = undefined;
    if (!root.querySelector(`[${VIEW}]`) && !needsKernel(root.innerHTML)) continue;
    const notice = Object.assign(document.createElement("div"), {
      className: NOTICE_CLASS,
      role: "status",
      textContent: reason,
    });
    root.append(notice);
  }
}

export function selectorFor(session: string): string {
  return `[${OUTPUT}^="${session}."]`;
}
