/** A run as one HTML file: the page that `serve` would send, with nothing left to ask for. */
import { parse } from "node:path";
import type { NotebookJson } from "../../notebook/file.js";
import type { StoredOutput } from "../../notebook/outputs.js";
import { ORIGIN } from "../../server/app.js";
import { openingTag } from "../../widget/output/edit-html.js";
import { releaseScripts } from "../../widget/output/hold-scripts.js";
import { isAbsolute, isRootRelative } from "../../widget/protocol/markup.js";
import type { Asset } from "../../widget/protocol/messages.js";
import { cellHtml, pageEnd, pageStart, styleHtml } from "../page/document.js";
import { markdownCellHtml, summaryOf } from "../page/markdown-cell.js";
import { outputHtml } from "../page/output.js";
import { Inliner } from "./inline.js";
import type { Job } from "./job.js";

const FOOTER = "<footer>This is a saved copy, so its controls change nothing.</footer>";
/** All panels are in the page, and would be out of reach with no kernel to open them. */
const TABS_SCRIPT = `<script>addEventListener("click", ({ target }) => {
  const chosen = target.closest(".cw-tabs > [role=tablist] > [role=tab]");
  const tabs = [...(chosen?.parentElement.children ?? [])];
  const panels = chosen?.closest(".cw-tabs").querySelectorAll(":scope > [role=tabpanel]");
  tabs.forEach((tab, at) => {
    const isOpen = tab === chosen;
    Object.assign(tab, { ariaSelected: isOpen, tabIndex: isOpen ? 0 : -1 });
    Object.assign(panels[at], { hidden: !isOpen, style: isOpen ? "" : "display:none" });
  });
});
for (const list of document.querySelectorAll(".cw-tabs > [role=tablist]"))
  list.setAttribute("onkeydown", list.getAttribute("hx-on:keydown"));</script>`;
const VEGA = /^application\/vnd\.vega(lite)?\.v/;

async function sourceOf({ url, text }: Asset, inliner: Inliner): Promise<string | undefined> {
  if (url === undefined || isAbsolute(url)) return text;
  const found = await inliner.resource(url, isRootRelative(url) ? ORIGIN + url : undefined);
  return found && Buffer.from(found.bytes).toString();
}

async function assetHtml(asset: Asset, inliner: Inliner): Promise<string> {
  const { kind, url } = asset;
  const source = await sourceOf(asset, inliner);
  if (source === undefined && !isAbsolute(url ?? "")) return "";
  if (kind === "style") {
    return source === undefined
      ? openingTag("link", { rel: "stylesheet", href: url })
      : styleHtml(source);
  }
  // In a URL, no text of the script can end its element.
  const encoded = source === undefined ? undefined : Buffer.from(source).toString("base64");
  const src = encoded === undefined ? url : `data:text/javascript;charset=utf-8;base64,${encoded}`;
  return `${openingTag("script", { type: kind === "module" ? kind : undefined, src })}</script>`;
}

/** A notebook keeps a bare Vega spec for Jupyter to draw. A page has nothing that could. */
async function drawn(
  output: StoredOutput,
  job: Job,
  warn: (text: string) => void,
): Promise<string> {
  const data = "data" in output ? output.data : {};
  if (!("text/html" in data) && Object.keys(data).some((type) => VEGA.test(type))) {
    const picture = await job.fetch({ vega: data });
    if (!(picture instanceof Error)) return Buffer.from(picture.bytes).toString();
    warn(`The page goes without a chart: ${picture.message}.`);
  }
  return outputHtml(output);
}

export async function htmlOf(
  job: Job,
  { cells }: NotebookJson,
  path: string,
  warn: (text: string) => void,
): Promise<string> {
  const inliner = new Inliner(job, warn);
  let page = pageStart(summaryOf(cells).title ?? parse(path).name);
  for (const asset of job.assets) page += await assetHtml(asset, inliner);
  // A module runs after the page has been read, so what needs it is left to wait.
  const waitsForModules = job.assets.some(({ kind }) => kind === "module");
  for (const [index, cell] of cells.entries()) {
    const outputs: { html: string }[] = [];
    if (cell.cell_type === "markdown") {
      outputs.push({ html: markdownCellHtml(cell, { folder: job.folder, warn }) });
    }
    for (const output of job.record.cells.get(index)?.outputs ?? []) {
      const html = await inliner.inline(await drawn(output, job, warn));
      if (html) outputs.push({ html: waitsForModules ? html : releaseScripts(html) });
    }
    if (outputs.length > 0) page += cellHtml(index, outputs);
  }
  const footer = page.includes(" hx-") ? FOOTER : "";
  return `${page}${pageEnd(footer + (page.includes('role="tablist"') ? TABS_SCRIPT : ""))}\n`;
}
