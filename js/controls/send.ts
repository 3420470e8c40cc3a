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

/** Safari ends a composition before the key that ends it, and leaves only this code on the key. */
const COMPOSING_KEY_CODE = 229;

/** The key that was pressed, unless an input method is using it. */
export function keyOf(event: KeyboardEvent): string | undefined {
  return event.isComposing || event.keyCode === COMPOSING_KEY_CODE ? undefined : event.key;
}

/** Empties a field at once, so that the user can go on, and gives the text back if it is refused. */
export async function handOver(
  field: HTMLInputElement | HTMLTextAreaElement,
  send: (text: string) => Promise<boolean>,
): Promise<void> {
  const text = field.value;
  if (text.trim() === "") return;
  field.value = "";
  if (await send(text)) return;
  const separator = field instanceof HTMLInputElement ? ", " : "\n";
  field.value = field.value ? text + separator + field.value : text;
}
