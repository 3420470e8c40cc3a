/** What the library's controls do in the browser, beyond what their htmx attributes can say. */
import type { Hooks, Htmx } from "../htmx/types.js";
import { REPLAY_EVENT } from "../outputs/early-events.js";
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
  const listeners = CONTROLS.flatMap((listenersWith) => Object.entries(listenersWith(send)));
  const tell = (target: EventTarget | null | undefined, event: Event): void => {
    if (!(target instanceof Element && scope.rootOf(target))) return;
    for (const [type, listener] of listeners)
      if (type === event.type) listener(target as HTMLElement, event as never);
  };
  const replay = (replaying: Event): void => {
    const event = (replaying as CustomEvent<KeyboardEvent>).detail;
    // What other keys did depends on the text and the focus of that moment.
    if (event.type === "click" || event.key === "Enter") tell(event.target, event);
  };
  // On the way down, since a front end may stop an event on its way up.
  const options = { capture: true, signal };
  for (const type of new Set(listeners.map(([type]) => type)))
    window.addEventListener(type, (event) => tell(event.composedPath()[0], event), options);
  window.addEventListener(REPLAY_EVENT, replay, options);
  return { ...hooks, ...logHooks() };
}
