/** A chat's composer: Enter sends, Shift+Enter breaks the line, and Escape stops a reply. */
import { STOP_URL, SUBMIT_URL } from "../../widget/protocol/controls.js";
import { handOver, keyOf, type Listeners, type Send } from "./send.js";

const COMPOSER = `.cw-chat > [${SUBMIT_URL}]`;

export function chatListeners(send: Send): Listeners {
  const submit = (composer: Element): void => {
    const field = composer.querySelector("textarea") as HTMLTextAreaElement;
    field.focus();
    void handOver(field, (value) => {
      const log = composer.parentElement?.querySelector("[role=log]");
      log?.scrollTo({ top: log.scrollHeight });
      return send(composer, composer.getAttribute(SUBMIT_URL) ?? "", { value });
    });
  };

  return {
    keydown(target, event) {
      if (!target.matches(`${COMPOSER} > textarea`)) return;
      const composer = target.parentElement as Element;
      const stopUrl = composer.getAttribute(STOP_URL);
      if (keyOf(event) === "Escape" && stopUrl) void send(composer, stopUrl);
      if (keyOf(event) !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      if (!stopUrl) submit(composer);
    },

    click(target, event) {
      if (!target.matches(`${COMPOSER} > button`)) return;
      const composer = target.parentElement as Element;
      const stopUrl = composer.getAttribute(STOP_URL);
      if (!stopUrl) submit(composer);
      // The second half of a double click on Send would land on Stop.
      else if (event.detail < 2) void send(composer, stopUrl);
    },
  };
}
