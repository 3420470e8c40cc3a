import { ANY_ROOT, within } from "./scope.js";

export interface ObserverDelegate {
  added(root: HTMLElement): void;
  removed(root: HTMLElement): void;
}

/** Reports outputs that enter and leave the page. It looks only at the nodes that moved. */
export function observeOutputs(
  selector: string,
  delegate: ObserverDelegate,
  signal: AbortSignal,
): void {
  const observer = new MutationObserver((records) => {
    const moved = new Set<HTMLElement>();
    for (const { target, addedNodes, removedNodes } of records) {
      if ((target as Element).closest?.(ANY_ROOT)) continue;
      for (const node of [...removedNodes, ...addedNodes]) {
        if (node instanceof Element)
          for (const root of within(node, selector)) moved.add(root as HTMLElement);
      }
    }
    // Removals first: a moved cell's new root takes over from its old one.
    for (const root of moved) if (!root.isConnected) delegate.removed(root);
    for (const root of moved) if (root.isConnected) delegate.added(root);
  });
  observer.observe(document.body, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  for (const root of document.querySelectorAll<HTMLElement>(selector)) delegate.added(root);
}
