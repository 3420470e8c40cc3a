/** What the library's controls do in the browser, beyond what their htmx attributes can say. */
import type { Hooks, Htmx } from "../htmx/types.js";
import type { Scope } from "../outputs/scope.js";
import { chatListeners } from "./chat.js";
import { logHooks } from "./follow-log.js";
import { readoutListeners } from "./readout.js";
import { createSender } from "./send.js";
import { tableListeners } from "./table.js";
import { submitListeners, tagsListeners } from "./text.js";

const CONTROLS = [tableListeners, chatListeners, submitListeners, tagsListeners, readoutListeners];

export function listenToControls(
  { htmx, scope }: { htmx: Htmx; scope: Scope },
  signal: AbortSignal,
): Hooks {
  const { send, hooks } = createSender(htmx);
  for (const [type, listener] of CONTROLS.flatMap((listeners) => Object.entries(listeners(send)))) {
    const hear = (event: Event): void => {
      const [target] = event.composedPath();
      if (target instanceof Element && scope.rootOf(target))
        listener(target as HTMLElement, event as never);
    };
    // On the way down, since a front end may stop the event on its way up.
    window.addEventListener(type, hear, { capture: true, signal });
  }
  return { ...hooks, ...logHooks() };
}
