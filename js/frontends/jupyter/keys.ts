/** Outputs take every key for themselves, but for the one that saves the notebook. */

const SUPPRESS_SHORTCUTS = "data-lm-suppress-shortcuts";
/** Inside a cell, JupyterLab cancels these edits. The first is also Enter submitting a form. */
const CANCELLED_EDITS = ["insertLineBreak", "historyUndo", "historyRedo"];

/** The mark must be on the target itself, since the notebook's shortcuts select `:focus`. */
function suppressShortcuts({ target, ctrlKey, metaKey, key }: KeyboardEvent): void {
  const element = target as Element;
  if ((ctrlKey || metaKey) && key === "s") return;
  if (element.hasAttribute(SUPPRESS_SHORTCUTS)) return;
  element.setAttribute(SUPPRESS_SHORTCUTS, "");
  const unmark = (): void => element.removeAttribute(SUPPRESS_SHORTCUTS);
  // The timer is for an event that is stopped on its way up.
  window.addEventListener("keydown", unmark, { once: true });
  setTimeout(unmark);
}

export function keepKeys(
  isInOutput: (target: EventTarget | null) => boolean,
  signal: AbortSignal,
): void {
  const options = { capture: true, signal };
  window.addEventListener(
    "keydown",
    (event) => isInOutput(event.target) && suppressShortcuts(event),
    options,
  );
  window.addEventListener(
    "beforeinput",
    (event) => {
      if (CANCELLED_EDITS.includes(event.inputType) && isInOutput(event.target))
        event.stopPropagation();
    },
    options,
  );
}
