/** The cells of the page: what the server sends for them, and what their outputs need to start. */
import { OUTPUT } from "../../../widget/protocol/markup.js";
import {
  CELL_TAG,
  type CellUpdate,
  type FromPage,
  OUTPUT_TAG,
  PROMPT_CLASS,
} from "../../../widget/protocol/web.js";
import { runHeldScripts } from "../../outputs/scripts.js";

export class Cells {
  startAll(): void {
    for (const output of document.querySelectorAll(`${OUTPUT_TAG}[data-id]`)) this.#start(output);
  }

  /** An output that stays is not touched, so it keeps its focus and all that was done in it. */
  update({ index, isRunning, outputs }: CellUpdate): void {
    const cell = document.querySelector(`main > ${CELL_TAG}[data-index="${index}"]`);
    if (!cell) return;
    cell.toggleAttribute("data-running", isRunning);
    const wanted = new Set(outputs.map(({ id }) => id));
    const idOf = (output: Element | null): number => Number(output?.getAttribute("data-id"));
    for (const output of [...cell.children]) if (!wanted.has(idOf(output))) output.remove();
    let next = cell.firstElementChild;
    for (const { id, html = "" } of outputs) {
      if (next && idOf(next) === id) next = next.nextElementSibling;
      else {
        const output = document.createElement(OUTPUT_TAG);
        output.dataset.id = String(id);
        output.innerHTML = html;
        this.#start(cell.insertBefore(output, next));
      }
    }
  }

  /** The answers to `prompt` that have been given, and that the server has yet to take. */
  *answers(): Iterable<FromPage> {
    for (const form of document.querySelectorAll(`.${PROMPT_CLASS}[inert]`)) {
      const id = Number(form.parentElement?.dataset.id);
      yield { page: "answer", id, text: form.querySelector("input")?.value ?? "" };
    }
  }

  /** A live output is the runtime's to start. */
  #start(output: Element): void {
    if (output.firstElementChild?.hasAttribute(OUTPUT)) return;
    void runHeldScripts(output);
    if (document.activeElement === document.body)
      output.querySelector<HTMLElement>(`.${PROMPT_CLASS} input`)?.focus();
  }
}
