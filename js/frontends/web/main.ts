/** The script of a page that `cellwire serve` sends. */
import { CLOSE, type PageState, START_OVER_ID, STATE_ID } from "../../../widget/protocol/web.js";
import type { FrontEnd } from "../../front-end.js";
import { Runtime } from "../../runtime.js";
import { Cells } from "./cells.js";
import { SocketChannel } from "./channel.js";
import { ConnectionNotices } from "./connection-notices.js";
import { TabDocument } from "./document.js";

const state: PageState = JSON.parse(document.getElementById(STATE_ID)?.textContent ?? "");
const notices = new ConnectionNotices();
const tab: TabDocument = new TabDocument(state.saved, (outputs) =>
  channel.send({ page: "saved", outputs }),
);

const channel = new SocketChannel(state, {
  opened() {
    notices.opened();
    sendAnswers();
  },
  cells(message) {
    for (const update of message.cells) cells.update(update);
    tab.noteNewOutputs();
  },
  askedToSave: () => tab.share(),
  waiting: (why) => notices.waiting(why),
  closed(code, reason) {
    if (code !== CLOSE.reload) runtime.stop("Inactive. Reload the page.");
    notices.closed(code, reason);
  },
  gone: () => notices.gone(),
});

const frontEnd: FrontEnd = {
  session: state.session,
  channel,
  document: tab,
  dialogs: { confirm: (question) => confirm(question), prompt: (question) => prompt(question) },
  links: { isOwn: () => false, openExternal: (link) => link.setAttribute("target", "_blank") },
  // The page's own style sheet sets the variables.
  theme: "",
  replayMs: Number.POSITIVE_INFINITY,
};

function sendAnswers(): void {
  for (const answer of cells.answers()) channel.send(answer);
}

// Where the runtime looks for the sheets that the page has already.
document.head.append(...document.querySelectorAll("main > style[data-cellwire]"));
const runtime = new Runtime(frontEnd);
const cells = new Cells();
cells.startAll();
addEventListener("submit", sendAnswers);
document.getElementById(START_OVER_ID)?.addEventListener("click", (event) => {
  event.preventDefault();
  channel.send({ page: "start-over" });
});
