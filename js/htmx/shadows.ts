/** Shadow roots that a script has given to `htmx.process` come and go with their output. */
import { outputAround } from "../outputs/scope.js";
import type { Parts } from "../parts.js";
import type { Hooks } from "./types.js";

type Dependencies = Pick<Parts, "htmx" | "internals" | "scope" | "navigation">;

/** Noted on the elements, since a script may have been given another kernel's htmx. */
type Marked = Element & { cellwireShadow?: ShadowRoot; cellwireHasShadows?: boolean };

function shadowsIn(parent: Element): ShadowRoot[] {
  if (!(outputAround(parent) as Marked | undefined)?.cellwireHasShadows) return [];
  const elements: Marked[] = [parent, ...parent.querySelectorAll("*")];
  return elements.flatMap((host) => host.cellwireShadow ?? []);
}

export function shadowHooks({ htmx, internals, scope, navigation }: Dependencies): Hooks {
  const { cleanup } = internals;
  internals.cleanup = (element, force) => {
    cleanup(element, force);
    for (const shadow of shadowsIn(element))
      for (const child of shadow.children) internals.cleanup(child, force);
  };

  return {
    // An output's scripts run before it is activated, so this may be too early to process.
    htmx_before_process(element) {
      const tree = element.getRootNode();
      if (!(tree instanceof ShadowRoot)) return;
      const root = outputAround(tree.host);
      if (!root) return;
      Object.assign(tree.host, { cellwireShadow: tree });
      Object.assign(root, { cellwireHasShadows: true });
      if (scope.rootOf(element)) navigation.containForms(tree);
    },

    htmx_after_process(element) {
      for (const shadow of shadowsIn(element)) htmx.process(shadow);
    },
  };
}
