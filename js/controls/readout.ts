/** A slider's readout becomes a field when it is clicked, or when a number is typed on the handle. */
import { ENTER_URL } from "../../widget/protocol/controls.js";
import { TRANSIENT } from "../outputs/problems.js";
import { keyOf, type Listeners, type Send } from "./send.js";

const ENTRY = "cw-entry";

const readoutOf = (part: Element): HTMLElement | null | undefined =>
  part.closest(".cw-slider")?.querySelector<HTMLElement>(`:scope > [${ENTER_URL}]`);

const isEntry = (target: Element): target is HTMLInputElement => target.classList.contains(ENTRY);

function open(readout: HTMLElement): void {
  if (!readout.nextElementSibling?.matches(`.${ENTRY}`)) {
    const entry = document.createElement("input");
    entry.className = `${ENTRY} ${TRANSIENT}`;
    entry.ariaLabel = "Exact value";
    entry.defaultValue = readout.dataset.value ?? readout.textContent ?? "";
    readout.after(entry);
  }
  const entry = readout.nextElementSibling as HTMLInputElement;
  entry.focus();
  entry.select();
}

export function readoutListeners(send: Send): Listeners {
  /** Those that are being sent or removed, which a loss of focus must not send again. */
  const leaving = new WeakSet<Element>();

  const close = (entry: HTMLInputElement): void => {
    leaving.add(entry);
    const slider = entry.parentElement;
    if (entry === document.activeElement)
      slider?.querySelector<HTMLElement>("[type=range]")?.focus();
    if (entry.nextElementSibling?.matches(`cellwire-error.${TRANSIENT}`))
      entry.nextElementSibling.remove();
    entry.remove();
  };

  const commit = async (entry: HTMLInputElement): Promise<void> => {
    const url = readoutOf(entry)?.getAttribute(ENTER_URL);
    if (leaving.has(entry)) return;
    leaving.add(entry);
    // Text that was refused stays, to be corrected.
    if (
      !url ||
      entry.value === entry.defaultValue ||
      (await send(entry, url, { value: entry.value }))
    )
      close(entry);
    else leaving.delete(entry);
  };

  return {
    click(target) {
      if (target.hasAttribute(ENTER_URL)) open(target);
    },

    keydown(target, event) {
      const key = keyOf(event) ?? "";
      if (isEntry(target)) {
        if (key === "Enter") void commit(target);
        else if (key === "Escape") close(target);
        else return;
        event.preventDefault();
      } else if (/^([\d.-]|F2)$/.test(key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
        // The key's character then goes to the field, which has the focus by now.
        const readout = target.matches("[type=range]") && readoutOf(target);
        if (readout) open(readout);
      }
    },

    focusout(target) {
      if (isEntry(target) && target !== document.activeElement) void commit(target);
    },
  };
}
