/** The first response: a notebook's page, written cell by cell as they run. */
import { html } from "hono/html";
import { NOTICE_CLASS } from "../../widget/protocol/markup.js";
import { OWN_PATH, type PageState, START_OVER_ID, STATE_ID } from "../../widget/protocol/web.js";
import { cellParts, pageEnd, pageStart, styleHtml } from "../page/document.js";
import type { Assets } from "./assets.js";
import { Drafts } from "./drafts.js";
import type { PageStream } from "./page-stream.js";
import type { ServedSession, Watcher } from "./served-session.js";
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
function cellFinished(
  session: ServedSession,
  index: number,
  patience: number,
  progressed: () => void,
): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      session.watchers.delete(watcher);
      resolve(session.finishedUpTo > index);
    };
    const changed = (): void =>
      session.finishedUpTo > index || session.isAsking ? settle() : progressed();
    const watcher: Watcher = { changed, ended: settle };
    const timer = setTimeout(settle, patience);
    session.watchers.add(watcher);
    changed();
  });
}

function footerOf({ parts }: Visit, { base, hasIndex }: Site): string {
  const index = hasIndex && html`<a href="${base}">All apps</a>`;
  const startOver = !parts.isShared && html`<a href="" id="${START_OVER_ID}">Start over</a>`;
  return String(html`<footer>${index}${startOver}</footer>`);
}

/** Writes what is ready before each wait. */
export async function writeNotebookPage(
  page: PageStream,
  visit: Visit,
  site: Site,
  saved: Promise<string | undefined> | undefined,
): Promise<void> {
  const { app, session } = visit.parts;
  const { outputs } = session;
  const main = `${site.base}${OWN_PATH}/${site.assets.mainPath}`;
  const deadline = performance.now() + PAGE_PATIENCE_MS;
  const styles = new Set<string>();
  const writtenAt = new Map<number, number>();
  const drafts = new Drafts();
  const newStyles = (): string[] =>
    session.styles.flatMap((css) => (styles.has(css) ? [] : styles.add(css) && styleHtml(css)));
  const writeDraft = (index: number): void => {
    const draft = session.isEvaluating && drafts.next(outputs.cell(index));
    if (draft) page.writeNow(newStyles().join("") + draft);
  };
  let isWaiting = true;
  let isFresh = false;
  const scripts = `<script>${site.assets.earlyScript}</script><script type="module" src="${main}"></script>`;
  let parts = [pageStart(app.title, scripts + NO_NOTICES)];
  for (const cell of app.cells) {
    if (typeof cell === "string") {
      parts.push(cell);
      continue;
    }
    if (isWaiting && session.finishedUpTo <= cell) {
      // The mark of a running cell goes with them, and so costs no write of its own.
      await page.write([...parts, drafts.next({ outputs: [] })]);
      if (page.isClosed) return;
      const patience = Math.min(CELL_PATIENCE_MS, deadline - performance.now());
      isWaiting = await cellFinished(session, cell, Math.max(patience, 0), () => writeDraft(cell));
      parts = [drafts.clear()];
      isFresh = false;
    }
    if (!isFresh && performance.now() < deadline) await session.refresh();
    isFresh = true;
    const update = outputs.cell(cell);
    parts = parts.concat(newStyles(), cellParts(cell, update.outputs, update.isRunning));
    writtenAt.set(cell, outputs.revision);
  }
  // The content does not wait for another tab's answer.
  if (visit.sockets.size > 0) await page.write(parts.splice(0));
  const savedOutputs = await saved;
  const outdated = [...writtenAt].filter(([index, at]) => outputs.revisionOf(index) > at);
  const state: PageState = {
    visitUrl: `${site.base}${OWN_PATH}/visits/${visit.id}`,
    session: session.mark,
    revision: outdated[0]?.[1] ?? outputs.revision,
    styles: styles.size,
    saved: savedOutputs,
  };
  const json = JSON.stringify(state).replaceAll("<", "\\u003c");
  const stateHtml = `<script type="application/json" id="${STATE_ID}">${json}</script>`;
  await page.write([...parts, pageEnd(footerOf(visit, site) + stateHtml)]);
  page.end();
}
