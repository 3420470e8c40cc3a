/** Joins patches to the rest of the runtime: htmx, fields, saving and the link. */
import { KERNEL_HREF, KERNEL_SRC } from "../../widget/protocol/markup.js";
import { parseFor, prepareFragment } from "../outputs/content.js";
import { TRANSIENT } from "../outputs/problems.js";
import type { Parts } from "../parts.js";
import type { Page } from "./views.js";

type Dependencies = Pick<
  Parts,
  "htmx" | "internals" | "scope" | "connection" | "inputs" | "snapshots"
>;

/** These change most often, and mean nothing to htmx or to the runtime. */
const LOOKS = /^(class|style|value|checked|selected|hidden|aria-.*)$/;
const KEEPS_CHILDREN = "[hx-morph-skip-children],[hx-morph-skip]";

/** An address that the kernel serves is kept under a second name, and both must tell the same. */
function dropStaleAddress(element: Element, name: string): void {
  if (name === "href") element.removeAttribute(KERNEL_HREF);
  if (name === KERNEL_SRC && !element.hasAttribute(KERNEL_SRC)) element.removeAttribute("src");
  if (name === "src" && element.hasAttribute("src")) element.removeAttribute(KERNEL_SRC);
}

export function pageOf({
  htmx,
  internals,
  scope,
  connection,
  inputs,
  snapshots,
}: Dependencies): Page {
  const unprocessed = new Set<Element>();

  const process = (): void => {
    const elements = new Set(unprocessed);
    unprocessed.clear();
    for (const element of elements) {
      let outer = element.parentElement;
      while (outer && !elements.has(outer)) outer = outer.parentElement;
      if (!outer) htmx.process(element);
    }
  };

  return {
    send: (message) => connection.send(message),
    owns: (element) => !!scope.rootOf(element),
    parse(html, root) {
      const fragment = parseFor(root.parentElement, html);
      prepareFragment(fragment, scope.rootOf(root));
      return fragment;
    },
    whilePatching(roots, patch) {
      for (const output of new Set(roots.map((root) => scope.rootOf(root))))
        if (output) snapshots.noteChange(output);
      inputs.whilePatching(() => {
        patch();
        process();
      });
    },
    added(element) {
      inputs.added(element);
      unprocessed.add(element);
    },
    changed(element, names) {
      inputs.changed(element, names);
      for (const name of names) {
        if (name !== KERNEL_SRC || !names.includes("src")) dropStaleAddress(element, name);
        if (!LOOKS.test(name)) unprocessed.add(element);
      }
      if (names.some((name) => name.includes("hx-"))) internals.cleanup(element, true);
    },
    contentChanged: (parent) => inputs.contentChanged(parent),
    awaitTyping: (element, resume) => inputs.editable.awaitTyping(element, resume),
    keepsChildren: (element) => element.matches(KEEPS_CHILDREN),
    removing(element) {
      // A failed request's message stands beside its element, and would be left behind.
      const next = element.nextElementSibling;
      if (next?.classList.contains(TRANSIENT)) next.remove();
      internals.cleanup(element, false);
    },
  };
}
