/** Outputs take every key for themselves, but for the one that saves the notebook. */
import { rootOf } from "./scope.js";

const SUPPRESS_SHORTCUTS = "data-lm-suppress-shortcuts";
/** Inside a cell, JupyterLab cancels these edits. The first is also Enter submitting a form. */
const CANCELLED_EDITS = ["insertLineBreak", "historyUndo", "historyRedo"];

/** The mark must be on the target itself, since the notebook's shortcuts select `:focus`. */
function suppressShortcuts({ target, ctrlKey, metaKey, key }: KeyboardEvent): void {
  const element = target as Element;
  if (!rootOf(element) || ((ctrlKey || metaKey) && key === "s")) return;
  if (element.hasAttribute(SUPPRESS_SHORTCUTS)) return;
  element.setAttribute(SUPPRESS_SHORTCUTS, "");
  const unmark = (): void => element.removeAttribute(SUPPRESS_SHORTCUTS);
  // The timer is for an event that is stopped on its way up.
  window.addEventListener("keydown", unmark, { once: true });
  setTimeout(unmark);
}

function protectEdit(event: InputEvent): void {
  if (CANCELLED_EDITS.includes(event.inputType) && rootOf(event.target)) event.stopPropagation();
}

export function keepKeys(signal: AbortSignal): void {
  window.addEventListener("keydown", suppressShortcuts, { capture: true, signal });
  window.addEventListener("beforeinput", protectEdit, { capture: true, signal });
}
