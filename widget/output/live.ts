/** Turns HTML outputs into live ones, which the browser runtime finds and activates. */
import { randomUUID } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import { findSession, perHost, type RichOutput } from "../../cells/host.js";
import { live } from "../../display/content/live.js";
import { type Finishing, finishOutputsWith, isSilent } from "../../display/display.js";
import { andThen } from "../../display/maybe.js";
import { app } from "../../server/app.js";
import { hub } from "../bridge/hub.js";
import { currentCell, currentRun } from "../cells.js";
import { withViewsRendered } from "../component/live-view.js";
import {
  DISPLAY_ID,
  INTERACTIVE,
  NOTICE_CLASS,
  needsKernel,
  OUTPUT,
  OUTPUT_URL,
  VIEW,
} from "../protocol/markup.js";
import { hasScriptUsingHtmx, LIBRARIES } from "../protocol/scripts.js";
import { isCaptured } from "./capture.js";
import { escapeHtml, openingTag } from "./edit-html.js";
import { holdScripts } from "./hold-scripts.js";
import { LONG_LIST_CSS, mayHoldLongList } from "./long-lists.js";
import { prepareHtml } from "./prepare.js";

/** Hidden by an animation, so that it shows by itself when no script comes to remove it. */
function noticeFor(content: string): string {
  // A saved output is laid out before the controls' style sheet comes, if that ever does.
  const css = mayHoldLongList(content) ? LONG_LIST_CSS : "";
  return (
    `<div class="${NOTICE_CLASS}" style="animation:cellwire-wait 4s;font-size:.85em;font-style:italic">` +
    `<style>@keyframes cellwire-wait{from,to{visibility:hidden;height:0}}${css}</style>` +
    "Inactive: no Cellwire kernel is connected to this output. Run its cell in a trusted notebook; " +
    "if that does not help, reload the page, or run <code>cellwire doctor</code>.</div>"
  );
}

/** Keeps events from before activation for replay, and a form from navigating the page. */
const KEEP_EVENT = "(this.early??=[]).push(event)";
const EARLY_HANDLERS = {
  onclick: KEEP_EVENT,
  oninput: KEEP_EVENT,
  onchange: KEEP_EVENT,
  onsubmit: `${KEEP_EVENT};return false`,
};

const counter = perHost(() => ({ outputs: 0 }));

/** The paths that `show` displayed, by their responses. */
export const shownUrls: WeakMap<object, string> = new WeakMap();

function wrap(output: RichOutput, html: string, url: string | undefined): RichOutput {
  hub().open();
  const run = currentRun();
  const id = `${hub().session}.${run?.number ?? 0}.${++counter().outputs}`;
  if (run) run.lastOutput = id;
  const { libraryCount } = hub();
  const prepared = prepareHtml(html, id, url);
  const scriptsWait = libraryCount > 0 || hasScriptUsingHtmx(prepared);
  const content = scriptsWait ? holdScripts(prepared) : prepared;
  const isInteractive = needsKernel(content);
  // With an id, the output can be brought up to date in a run that no browser sees.
  const displayId = output.displayId ?? (content.includes(VIEW) ? randomUUID() : undefined);
  const root = openingTag("div", {
    // Without the last two, MathJax would typeset text between two dollar signs.
    class: "cellwire mathjax_ignore tex2jax_ignore",
    [OUTPUT]: id,
    [DISPLAY_ID]: displayId,
    [OUTPUT_URL]: url,
    [LIBRARIES]: libraryCount > 0 ? String(libraryCount) : undefined,
    ...(isInteractive ? EARLY_HANDLERS : {}),
  });
  const wrapped = `${root}${content}${isInteractive ? noticeFor(content) : ""}</div>`;
  return { ...output, displayId, data: { ...output.data, "text/html": wrapped } };
}

function finish(output: RichOutput, finishing: Finishing): RichOutput | Promise<RichOutput> {
  // It will stand inside another output, which is live already.
  if (isCaptured(output)) return output;
  const addressable = finishing.autoId;
  const types = Object.keys(output.data);
  const plain = types.length === 1 ? output.data["text/plain"] : undefined;
  const html =
    addressable && typeof plain === "string"
      ? `<pre>${escapeHtml(stripVTControlCharacters(plain))}</pre>`
      : output.data["text/html"];
  if (typeof html !== "string" || html.includes(` ${OUTPUT}="`)) return output;
  if (!finishing.isMarkup && !addressable && !INTERACTIVE.test(html)) return output;
  const url = shownUrls.get(Object(finishing.value));
  // Only a result can wait: the code after a `display` may never yield.
  const ready = output.type === "execute_result" ? hub().assetsSent() : undefined;
  return andThen(ready, () => andThen(withViewsRendered(html), (text) => wrap(output, text, url)));
}

/** A served page has no renderer for Vega, as Jupyter has. Nor has VS Code, whose extension says so. */
function drawAndFinish(output: RichOutput, finishing: Finishing): RichOutput | Promise<RichOutput> {
  const lacksVega = (findSession() || process.env.CELLWIRE_DRAW_VEGA) && currentCell()?.interactive;
  const drawn = lacksVega && !("text/html" in output.data) && live.drawVega?.(output.data);
  if (!drawn) return finish(output, finishing);
  return andThen(drawn, (data) =>
    finish({ ...output, data: { ...output.data, ...data } }, finishing),
  );
}

finishOutputsWith(drawAndFinish);
// `app.get(…)` returns the app, and is often a cell's last line.
isSilent.add(app);
