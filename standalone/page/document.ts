/** The page around a notebook's cells. */
import { readBrowserFile } from "../../widget/bridge/browser-files.js";
import { escapeHtml } from "../../widget/output/edit-html.js";
import { CELL_TAG, OUTPUT_TAG } from "../../widget/protocol/web.js";

type CellOutput = { id?: number; html?: string };

let sheets: string | undefined;

/** The runtime finds a sheet with this mark, and does not add the same one again. */
export function styleHtml(css: string): string {
  return `<style data-cellwire>${css.replace(/<\/(?=style)/gi, "<\\/")}</style>`;
}

/** All that comes before the first cell. `head` is HTML. */
export function pageStart(title: string, head = ""): string {
  sheets ??= `<style>${readBrowserFile("page.css")}</style>${styleHtml(readBrowserFile("outputs.css"))}`;
  return (
    '<!doctype html><html><head><meta charset="utf-8">' +
    '<meta name="viewport" content="width=device-width,initial-scale=1">' +
    `<title>${escapeHtml(title)}</title><link rel="icon" href="data:,">${head}${sheets}</head>` +
    "<body><main>"
  );
}

/** All that comes after the last cell. `tail` is HTML. */
export function pageEnd(tail = ""): string {
  return `</main>${tail}</body></html>`;
}

/** Each of `outputs` is from `outputHtml` or `markdownCellHtml`, and is not copied. */
export function cellParts(index: number, outputs: CellOutput[], isRunning = false): string[] {
  return [
    `<${CELL_TAG} data-index="${index}"${isRunning ? " data-running" : ""}>`,
    ...outputs.flatMap(({ id, html = "" }) => [
      `<${OUTPUT_TAG}${id ? ` data-id="${id}"` : ""}>`,
      html,
      `</${OUTPUT_TAG}>`,
    ]),
    `</${CELL_TAG}>`,
  ];
}

export function cellHtml(index: number, outputs: CellOutput[]): string {
  return cellParts(index, outputs).join("");
}
