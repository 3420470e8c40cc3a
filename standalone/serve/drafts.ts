/**
 * Shows a running cell in the first response. While it works without a pause no socket can open, so
 * this is the only way to the page. Each draft is removed by what is written next.
 */
import { CELL_TAG, type CellUpdate, OUTPUT_TAG } from "../../widget/protocol/web.js";

const ID = "cellwire-draft";
const REMOVAL = `<script>document.getElementById("${ID}").remove();document.currentScript.remove()</script>`;
/** Drafts are for progress. A large output is sent once, when its cell has run. */
const OUTPUT_LENGTH = 8 * 1024;
const LATEST_OUTPUTS = 8;
const PAGE_LENGTH = 512 * 1024;

export class Drafts {
  #shown: string | undefined;
  #length = 0;

  /** The HTML that replaces the last draft, or nothing if that one is to stay. */
  next({ outputs }: Pick<CellUpdate, "outputs">): string {
    const content = outputs
      .slice(-LATEST_OUTPUTS)
      .flatMap(({ html = "" }) =>
        html.length > OUTPUT_LENGTH ? [] : `<${OUTPUT_TAG}>${html}</${OUTPUT_TAG}>`,
      )
      .join("");
    if (content === this.#shown || this.#length > PAGE_LENGTH) return "";
    const html = `${this.clear()}<${CELL_TAG} id="${ID}" data-running inert>${content}</${CELL_TAG}>`;
    this.#shown = content;
    this.#length += html.length;
    return html;
  }

  /** The HTML that removes the last draft. */
  clear(): string {
    const html = this.#shown === undefined ? "" : REMOVAL;
    this.#shown = undefined;
    return html;
  }
}
