/** The first response: a notebook's page, written cell by cell as they run. */
import { html } from "hono/html";
import { NOTICE_CLASS } from "../../widget/protocol/markup.js";
import { OWN_PATH, type PageState, START_OVER_ID, STATE_ID } from "../../widget/protocol/web.js";
import { cellHtml, pageEnd, pageStart, styleHtml } from "../page/document.js";
import type { Assets } from "./assets.js";
import type { LiveNotebook, Watcher } from "./live-notebook.js";
import type { Visit } from "./visit.js";

/** The page cannot connect before it ends, so it waits only this long for a cell, and for all. */
const CELL_PATIENCE_MS = 500;
const PAGE_PATIENCE_MS = 1500;

/** An output that is not active yet tells notebook authors what to do. Here it is only loading. */
const NO_NOTICES = `<style>.${NOTICE_CLASS}:not([role]){display:none}</style>`;

export interface Site {
  base: string;
  assets: Assets;
  hasIndex: boolean;
}

/** Resolves with whether the cell has run. One that asks a question needs the page at once. */
function cellFinished(notebook: LiveNotebook, index: number, patience: number): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      notebook.watchers.delete(watcher);
      resolve(notebook.finishedUpTo > index);
    };
    const changed = (): unknown => (notebook.finishedUpTo > index || notebook.isAsking) && settle();
    const watcher: Watcher = { changed, ended: settle };
    const timer = setTimeout(settle, patience);
    notebook.watchers.add(watcher);
    changed();
  });
}

function footerOf({ parts }: Visit, { base, hasIndex }: Site): string {
  const index = hasIndex && html`<a href="${base}">All apps</a>`;
  const startOver = !parts.isShared && html`<a href="" id="${START_OVER_ID}">Start over</a>`;
  return String(html`<footer>${index}${startOver}</footer>`);
}

/** Yields what is ready before each wait. */
export async function* notebookPage(visit: Visit, site: Site): AsyncGenerator<string> {
  const { app, notebook } = visit.parts;
  const { outputs } = notebook;
  const assets = `${site.base}${OWN_PATH}/assets/${site.assets.version}/`;
  const deadline = performance.now() + PAGE_PATIENCE_MS;
  const styles = new Set<string>();
  const writtenAt = new Map<number, number>();
  let isWaiting = true;
  let isFresh = false;
  let text = pageStart(
    app.title,
    `<script>${site.assets.earlyScript}</script><script type="module" src="${assets}main.js"></script>${NO_NOTICES}`,
  );
  for (const cell of app.cells) {
    if (typeof cell === "string") {
      text += cell;
      continue;
    }
    if (isWaiting && notebook.finishedUpTo <= cell) {
      if (text) yield text;
      text = "";
      const patience = Math.min(CELL_PATIENCE_MS, deadline - performance.now());
      isWaiting = await cellFinished(notebook, cell, Math.max(patience, 0));
      isFresh = false;
    }
    if (!isFresh && performance.now() < deadline) await notebook.refresh();
    isFresh = true;
    for (const css of notebook.styles) {
      if (!styles.has(css)) text += styleHtml(css);
      styles.add(css);
    }
    const update = outputs.cell(cell);
    text += cellHtml(cell, update.outputs as { id: number; html: string }[], update.isRunning);
    writtenAt.set(cell, outputs.revision);
  }
  const outdated = [...writtenAt].filter(([index, at]) => outputs.revisionOf(index) > at);
  const state: PageState = {
    visitUrl: `${site.base}${OWN_PATH}/visits/${visit.id}`,
    session: notebook.mark,
    revision: outdated[0]?.[1] ?? outputs.revision,
    assets,
  };
  const stateHtml = `<script type="application/json" id="${STATE_ID}">${JSON.stringify(state)}</script>`;
  yield text + pageEnd(footerOf(visit, site) + stateHtml);
}
