import type { Hooks, Htmx } from "../htmx/types.js";

/** Posts for a control, which shows any failure. Resolves to whether the kernel took it. */
export type Send = (
  source: Element,
  url: string,
  values?: Record<string, string>,
) => Promise<boolean>;

/** Called for an event in one of this kernel's outputs. */
export type Listeners = {
  [Type in keyof WindowEventMap]?: (target: HTMLElement, event: WindowEventMap[Type]) => void;
};

/** It needs a hook, since the promise of `ajax` does not wait for a request that is queued. */
export function createSender(htmx: Htmx): { send: Send; hooks: Hooks } {
  const waiting = new WeakMap<Event, (isTaken: boolean) => void>();
  const send: Send = (source, url, values = {}) =>
    new Promise((resolve) => {
      // As a click, it waits its turn and does not overtake what was typed or dragged before it.
      const event = new Event("click");
      waiting.set(event, resolve);
      if (source.isConnected) void htmx.ajax("POST", url, { source, event, values, swap: "none" });
      else resolve(false);
    });
  const hooks: Hooks = {
    htmx_finally_request: (_element, { ctx }) =>
      waiting.get(ctx.sourceEvent as Event)?.(!!ctx.response?.raw.ok),
  };
  return { send, hooks };
}
