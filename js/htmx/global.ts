import type { Htmx } from "./types.js";

/** Gives scripts an `htmx` global: that of the output that they run in, else the latest one. */
export function shareHtmx(htmx: Htmx): void {
  const existing = Object.getOwnPropertyDescriptor(window, "htmx");
  if (!existing) {
    let latest: unknown;
    Object.defineProperty(window, "htmx", {
      configurable: true,
      get: () => {
        let node = (document.currentScript ?? window.event?.target) as Node | null | undefined;
        while (node && !("cellwireHtmx" in node)) node = node.parentNode;
        return node ? Reflect.get(node, "cellwireHtmx") : latest;
      },
      set: (value) => {
        latest = value;
      },
    });
  }
  // A page with an htmx of its own keeps it.
  if (!existing || existing.set) Object.assign(window, { htmx });
}
