import { NOTICE_CLASS } from "../widget/protocol/markup.js";
import type { ToBrowser } from "../widget/protocol/messages.js";
import type { ChannelStatus, FrontEnd } from "./front-end.js";
import { shareHtmx } from "./htmx/global.js";
import type { Reporter } from "./notebook/reporter.js";
import { addStyle } from "./outputs/assets.js";
import { forwardLogEvents } from "./outputs/log-events.js";
import { observeOutputs } from "./outputs/observer.js";
import { selectorFor } from "./outputs/outputs.js";
import { STYLES } from "./outputs/styles.js";
import { createParts, type Parts } from "./parts.js";

const OUTDATED =
  "Inactive: this page and the kernel run different versions of Cellwire. Reload the page.";

/** Keeps one kernel's outputs live. A page has one for each kernel, each with an htmx of its own. */
export class Runtime {
  #stopping = new AbortController();
  #parts: Parts;
  #isObserving = false;
  #reporter: Promise<Reporter> | undefined;

  constructor(frontEnd: FrontEnd) {
    const { signal } = this.#stopping;
    this.#parts = createParts(frontEnd, signal);
    const { connection, htmx, inputs, scope } = this.#parts;
    connection.attach(
      {
        receive: (message) => this.#receive(message),
        status: (status) => this.#followChannel(status),
        forgotten: () => this.#startOver(),
        outdated: () => this.#askForReload(),
      },
      signal,
    );
    window.addEventListener("pagehide", () => connection.sayGoodbye(), { signal });
    window.addEventListener("pageshow", () => connection.catchUp(), { signal });
    shareHtmx(htmx);
    frontEnd.keepKeys?.((target) => !!scope.rootOf(target), signal);
    forwardLogEvents(this.#parts, signal);
    inputs.followUser(signal);
    connection.connect();
  }

  /** Ends all requests, and leaves the outputs as they stand, with a notice on those that need a kernel. */
  stop(
    notice = "Inactive: the kernel that made this output has stopped. Run its cell again.",
  ): void {
    if (this.#stopping.signal.aborted) return;
    this.#stopping.abort();
    const { connection, exchanges, outputs } = this.#parts;
    this.#stopReporter();
    // The kernel may live on, and get another runtime in this tab.
    connection.leaveNote();
    connection.disconnect();
    exchanges.failAll("The kernel stopped before it answered");
    outputs.deactivateAll(notice);
  }

  #receive(message: ToBrowser): void {
    const { views, widgets, commands, exchanges, settings } = this.#parts;
    if (message.type === "patch") views.patch(message);
    else if (message.type === "widget") widgets.receive(message);
    else if (message.type === "notebook") this.#tellReporter(message);
    else if (message.type === "command") commands.add(message.id, message.command);
    else if (message.type !== "settings") exchanges.receive(message);
    else {
      settings.apply(message.settings);
      // Not before: the settings decide what an output's markup means.
      if (!this.#isObserving) this.#observe();
    }
  }

  #tellReporter({ request, source }: ToBrowser & { type: "notebook" }): void {
    const { frontEnd, connection } = this.#parts;
    if (source) this.#reporter = frontEnd.loadReporter?.(source, connection);
    void this.#reporter?.then((reporter) => reporter.receive(request));
  }

  #stopReporter(): void {
    void this.#reporter?.then((reporter) => reporter.stop());
  }

  #observe(): void {
    this.#isObserving = true;
    const { frontEnd, notebook } = this.#parts;
    // Each new style sheet restyles the page. Here it shares a frame with the kernel's own.
    addStyle(frontEnd.theme + STYLES);
    observeOutputs(selectorFor(frontEnd.session), notebook, this.#stopping.signal);
  }

  #followChannel(status: ChannelStatus): void {
    if (status === "connected") this.#parts.connection.catchUp();
    else if (status === "closed") this.stop();
    else this.#parts.exchanges.failAll("The connection to the kernel is lost");
  }

  #askForReload(): void {
    this.stop(OUTDATED);
    // Outputs that were never activated still have the kernel's own notice.
    const notices = `${selectorFor(this.#parts.frontEnd.session)} > .${NOTICE_CLASS}`;
    for (const notice of document.querySelectorAll(notices)) notice.textContent = OUTDATED;
  }

  #startOver(): void {
    const { connection, exchanges, views, widgets } = this.#parts;
    exchanges.failAll("The connection to the kernel was lost for too long");
    this.#stopReporter();
    connection.connect();
    views.watchAllAgain();
    widgets.startOver();
  }
}
