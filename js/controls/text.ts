/** The keys of text fields that have `onSubmit`, and of `TagsInput`. */
import { SUBMIT_URL, TAGS_URL } from "../../widget/protocol/controls.js";
import { handOver, keyOf, type Listeners, type Send } from "./send.js";

export function submitListeners(send: Send): Listeners {
  return {
    keydown(target, event) {
      const control = keyOf(event) === "Enter" && target.closest(`.cw-field[${SUBMIT_URL}]`);
      const isMeant = target.matches(event.ctrlKey || event.metaKey ? "input,textarea" : "input");
      if (!control || !isMeant) return;
      event.preventDefault();
      if (!event.repeat) void send(control, control.getAttribute(SUBMIT_URL) ?? "");
    },
  };
}

const isEntry = (target: Element): target is HTMLInputElement =>
  target.matches(`[${TAGS_URL}] > input`);

export function tagsListeners(send: Send): Listeners {
  const edit = (entry: Element, values: Record<string, string>): Promise<boolean> => {
    const box = entry.parentElement as Element;
    return send(box, box.getAttribute(TAGS_URL) ?? "", values);
  };
  const commit = (entry: HTMLInputElement): Promise<void> =>
    handOver(entry, (add) => edit(entry, { add }));

  return {
    keydown(target, event) {
      if (!isEntry(target)) return;
      const key = keyOf(event);
      if (key === "Backspace" && target.value === "" && !event.repeat)
        void edit(target, { pop: "true" });
      if (key !== "Enter" && key !== ",") return;
      event.preventDefault();
      void commit(target);
    },

    input(target, event) {
      if (!isEntry(target) || (event as InputEvent).isComposing) return;
      // A picked suggestion, or the comma of a phone's keyboard, which names no keys.
      const { inputType = "insertReplacementText", data } = event as InputEvent;
      const isPicked = [...(target.list?.options ?? [])].some(
        ({ value }) => value === target.value,
      );
      if (data === "," || (inputType === "insertReplacementText" && isPicked)) void commit(target);
    },

    paste(target, event) {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      if (!isEntry(target) || !text.includes("\n")) return;
      // A column from a spreadsheet, whose lines the field would run together.
      event.preventDefault();
      const list = text.trim().replace(/\r?\n/g, ",");
      target.setRangeText(list, target.selectionStart ?? 0, target.selectionEnd ?? 0, "end");
      void commit(target);
    },

    focusout(target) {
      if (isEntry(target) && target !== document.activeElement) void commit(target);
    },

    click(target) {
      // Also from a tag's button, which is about to go.
      target.closest(`[${TAGS_URL}]`)?.querySelector("input")?.focus();
    },
  };
}
