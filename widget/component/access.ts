/** Whether the page shows a component, since a request need not come from anything that it shows. */
import { findSession, onHost, perSession } from "../../cells/host.js";
import type { LiveView } from "./live-view.js";
import { findView, viewsIn } from "./registry.js";

/** A request may cross the render that made its component anew. */
const REMADE_GRACE_MS = 10_000;

type Presence = "shown" | "hidden" | "absent";

/** A control or a layout. Another component's `hidden` may mean anything. */
export const HIDEABLE: unique symbol = Symbol("has a hidden setting");

const marks = perSession(() => ({
  /** Written outside any render: into an output, an answer or a swap, or only into a string. */
  written: new WeakSet<LiveView>(),
  /** Published outside any other component. */
  outermost: new WeakSet<LiveView>(),
  /** Asked for the URL of a route. */
  addressed: new WeakSet<LiveView>(),
}));
/** The ids of the views that hold or last held each view. */
const parents = new WeakMap<LiveView, Set<string>>();
const droppedAt = new WeakMap<LiveView, number>();

function forgetFormerParents(view: LiveView): void {
  const ids = parents.get(view);
  for (const id of ids ?? []) if (!findView(id)?.children?.has(view)) ids?.delete(id);
}

export function noteWritten(view: LiveView): void {
  marks().written.add(view);
  forgetFormerParents(view);
}

export function noteAddressed(view: LiveView): void {
  marks().addressed.add(view);
}

/** Call when a render is accepted, with the children of the one before. */
export function noteChildren(parent: LiveView, former: ReadonlySet<LiveView> | undefined): void {
  for (const child of parent.children ?? []) {
    if (parents.get(child)?.has(parent.id)) continue;
    forgetFormerParents(child);
    parents.set(child, (parents.get(child) ?? new Set<string>()).add(parent.id));
  }
  for (const child of former ?? [])
    if (child.isRemade && !parent.children?.has(child)) droppedAt.set(child, performance.now());
}

function holds(parent: LiveView, child: LiveView): boolean {
  // A change that takes the child away may not have been rendered yet.
  parent.refresh();
  if (parent.children?.has(child)) return true;
  return performance.now() - (droppedAt.get(child) ?? -Infinity) < REMADE_GRACE_MS;
}

function presenceOf(view: LiveView, seen = new Set<LiveView>()): Presence {
  if (seen.has(view)) return "absent";
  seen.add(view);
  if (HIDEABLE in view.owner && Reflect.get(view.owner, "hidden")) return "hidden";
  const { written, outermost } = marks();
  const ids = parents.get(view);
  if (outermost.has(view) || (written.has(view) && !ids?.size)) return "shown";
  const ways = [...(ids ?? [])].map((id) => {
    const parent = findView(id);
    return parent && holds(parent, view) ? presenceOf(parent, seen) : "absent";
  });
  return ways.includes("shown") ? "shown" : ways.includes("hidden") ? "hidden" : "absent";
}

/**
 * Why a change to a component is refused, if it is. A notebook's own user and its tests may call any
 * component's routes, and those of a control that was never shown. A visitor may not.
 */
export function refusalFor(view: LiveView, isHandler: boolean): string | undefined {
  const isControl = HIDEABLE in view.owner;
  const isVisitor = findSession() !== undefined;
  if (!isVisitor && !isControl && !isHandler) return undefined;
  const presence = presenceOf(view);
  const subject = isControl ? "This control" : "This component";
  if (presence === "hidden") return `${subject} is hidden.`;
  if (presence === "shown" || !isVisitor) return undefined;
  // One that is never drawn may still lend its routes to other HTML.
  const isLent = !isControl && view.version === 0 && marks().addressed.has(view);
  return isLent ? undefined : `${subject} is not shown.`;
}

onHost((host) =>
  host.observe({
    output(_cell, output): void {
      const html = "data" in output && output.data["text/html"];
      if (typeof html !== "string") return;
      const views = viewsIn(html);
      const nested = new Set(views.flatMap((view) => [...(view.children ?? [])]));
      for (const view of views) if (!nested.has(view)) marks().outermost.add(view);
    },
  }),
);
