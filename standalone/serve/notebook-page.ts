/** The first response: a notebook's page, written cell by cell as they run. */
import { html } from "hono/html";
import { NOTICE_CLASS } from "../../widget/protocol/markup.js";
import { OWN_PATH, type PageState, START_OVER_ID, STATE_ID } from "../../widget/protocol/web.js";
import { cellParts, pageEnd, pageStart, styleHtml } from "../page/document.js";
import type { Assets } from "./assets.js";
import type { ServedSession, Watcher } from "./served-session.js";
import type { Visit } from "./visit.js";

/** The page cannot connect before it ends, so it waits only this long for a cell, and for all. */
const CELL_PATIENCE_MS = 500;
const PAGE_PATIENCE_MS = 1500;
const PIECE_LENGTH = 64 * 1024;

/** An output that is not active yet tells notebook authors what to do. Here it is only loading. */
const NO_NOTICES = `<style>.${NOTICE_CLASS}:not([role]){display:none}</style>`;

export interface Site {
  base: string;
  assets: Assets;
  hasIndex: boolean;
}

/** Resolves with whether the cell has run. One that asks a question needs the page at once. */
function cellFinished(session: ServedSession, index: number, patience: number): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      session.watchers.delete(watcher);
      resolve(session.finishedUpTo > index);
    };
    const changed = (): unknown => (session.finishedUpTo > index || session.isAsking) && settle();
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

/** Empties `parts` in short pieces, so that a reader who stops makes the server copy little. */
function* piecesOf(parts: string[]): Generator<string> {
  let piece = "";
  for (const part of parts.splice(0)) {
    for (let start = 0, end = 0; start < part.length; start = end) {
      end = start + PIECE_LENGTH;
      // Each piece is encoded by itself, so a surrogate pair stays whole.
      if ((part.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      piece += part.slice(start, end);
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = "";
    }
  }
  if (piece) yield piece;
}

/** Yields what is ready before each wait. */
export async function* notebookPage(visit: Visit, site: Site): AsyncGenerator<string> {
  const { app, session } = visit.parts;
  const { outputs } = session;
  const main = `${site.base}${OWN_PATH}/${site.assets.mainPath}`;
  const deadline = performance.now() + PAGE_PATIENCE_MS;
  const styles = new Set<string>();
  const writtenAt = new Map<number, number>();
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
      yield* piecesOf(parts);
      const patience = Math.min(CELL_PATIENCE_MS, deadline - performance.now());
      isWaiting = await cellFinished(session, cell, Math.max(patience, 0));
      isFresh = false;
    }
    if (!isFresh && performance.now() < deadline) await session.refresh();
    isFresh = true;
    for (const css of session.styles) {
      if (!styles.has(css)) parts.push(styleHtml(css));
      styles.add(css);
    }
    const update = outputs.cell(cell);
    parts = parts.concat(cellParts(cell, update.outputs, update.isRunning));
    writtenAt.set(cell, outputs.revision);
  }
  const outdated = [...writtenAt].filter(([index, at]) => outputs.revisionOf(index) > at);
  const state: PageState = {
    visitUrl: `${site.base}${OWN_PATH}/visits/${visit.id}`,
    session: session.mark,
    revision: outdated[0]?.[1] ?? outputs.revision,
    styles: styles.size,
  };
  const stateHtml = `<script type="application/json" id="${STATE_ID}">${JSON.stringify(state)}</script>`;
  yield* piecesOf([...parts, pageEnd(footerOf(visit, site) + stateHtml)]);
}
