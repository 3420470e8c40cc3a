/** Keeps swaps inside the outputs. */
import { holdsShapes, parseFor, prepareFragment, preparePage } from "../outputs/content.js";
import type { Parts } from "../parts.js";
import type { Hooks, SwapTask } from "./types.js";

type Dependencies = Pick<Parts, "htmx" | "scope" | "snapshots" | "problems" | "internals">;

/** What a swap style means for an output's root, which must stay, and stay alone. */
const INSIDE_ROOT: Record<string, string> = {
  outerHTML: "innerHTML",
  outerSync: "innerHTML",
  outerMorph: "innerMorph",
  beforebegin: "afterbegin",
  afterend: "beforeend",
  delete: "innerHTML",
};

/** htmx parses every answer as HTML, and an SVG would draw none of it. */
function reparseShapes(task: SwapTask, source: string | undefined): void {
  const target = task.target as Element;
  const isBeside = /^(outer|beforebegin|afterend)/.test(task.swapSpec.style);
  const parent = isBeside ? target.parentElement : target;
  if (!holdsShapes(parent)) return;
  const holder = document.createElement("template");
  holder.content.append(task.fragment);
  task.fragment = parseFor(parent, source ?? holder.innerHTML);
}

/** `isWhole` says that the task has all of the answer, `html`. */
function admit(
  { scope, snapshots }: Dependencies,
  task: SwapTask,
  html: string,
  isWhole: boolean,
): boolean {
  const root = scope.rootOf(task.target);
  if (!root) return false;
  const { style } = task.swapSpec;
  if (style === "none") return true;
  if (task.target === root) {
    if (style === "delete") task.fragment.replaceChildren();
    task.swapSpec = { ...task.swapSpec, style: INSIDE_ROOT[style] ?? style };
    if (task.swapSpec.style.startsWith("inner")) preparePage(task.fragment, html, root);
  }
  reparseShapes(task, isWhole ? html : undefined);
  prepareFragment(task.fragment, root);
  snapshots.noteChange(root);
  return true;
}

export function guardHooks(parts: Dependencies): Hooks {
  return {
    default_htmx_before_swap(element, { ctx, tasks }) {
      // The title is the front end's.
      ctx.title = undefined;
      for (const task of tasks) {
        if (typeof task.target === "string") task.target = parts.htmx.find(element, task.target);
      }
      const main = tasks[0]?.type === "main" ? tasks[0] : undefined;
      // htmx would fall back on the element itself when its target matched nothing.
      if (main && !ctx.target && main.target === element) main.target = null;
      // A boosted link would scroll the notebook.
      if (main && !ctx.swap?.includes("show:")) main.swapSpec.show = undefined;
      const isWhole = !!main && tasks.length === 1 && !ctx.select && !ctx.text.includes("-oob");
      const admitted = tasks.filter((task) => admit(parts, task, ctx.text, isWhole));
      if (main && !admitted.includes(main) && main.swapSpec.style !== "none") {
        const selector =
          typeof ctx.target === "string"
            ? ctx.target
            : parts.internals.attributeValue(element, "hx-target");
        parts.problems.show(
          element,
          `The target "${selector}" matches nothing in this notebook's outputs`,
        );
      }
      tasks.splice(0, tasks.length, ...admitted);
    },

    htmx_after_swap(element, { ctx: { request } }) {
      if (!request?.anchor) return;
      parts.scope.byId(request.root ?? element, request.anchor)?.scrollIntoView({ block: "start" });
      // htmx would look for it in the whole page.
      request.anchor = undefined;
    },
  };
}
