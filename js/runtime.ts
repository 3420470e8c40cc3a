/** The browser runtime: one copy for each kernel on the page. */
import type { AnyModel } from "@anywidget/types";
import type { ToBrowser } from "../widget/protocol/messages.js";
import "./hooks.js";
import "htmx.org/dist/ext/hx-download.js";
import "htmx.org/dist/ext/hx-sse.js";
import "htmx.org/dist/ext/hx-ws.js";
import { addStyle } from "./assets.js";
import { drawWith } from "./bundles.js";
import { Commands } from "./commands.js";
import { attach, catchUp, connect, disconnect, sayGoodbye } from "./connection.js";
import { exchanges, failAll } from "./exchanges.js";
import { shareHtmx } from "./htmx.js";
import { followUser } from "./inputs.js";
import { carriesBytes, jupyterOf, type Kernel, listen } from "./jupyter.js";
import { keepKeys } from "./keys.js";
import { forwardLogEvents } from "./log-events.js";
import { Notebook } from "./notebook.js";
import { observeOutputs } from "./observer.js";
import { activate, deactivateAll, selectorFor, suspend } from "./outputs.js";
import { applySettings } from "./settings.js";
import { STYLES } from "./styles.js";
import { patchView, watchAllAgain } from "./views.js";

const KERNEL_GONE = ["restarting", "autorestarting", "starting", "terminating", "dead"];

function followKernel(model: AnyModel, kernel: Kernel | undefined, closing: AbortController): void {
  const { signal } = closing;
  const stop = (): void => closing.abort();
  model.on("comm:close", stop);
  listen(kernel?.statusChanged, (status) => KERNEL_GONE.includes(status) && stop(), signal);
  listen(kernel?.disposed, stop, signal);
  listen(
    kernel?.connectionStatusChanged,
    (status) => {
      if (status === "connected") catchUp();
      if (status === "disconnected") failAll("The connection to the kernel is lost");
    },
    signal,
  );
  window.addEventListener("pagehide", sayGoodbye, { signal });
  window.addEventListener("pageshow", catchUp, { signal });
  signal.addEventListener("abort", () => {
    disconnect();
    failAll("The kernel stopped before it answered");
    deactivateAll("Inactive: the kernel that made this output has stopped. Run its cell again.");
  });
}

export function start(model: AnyModel, closing: AbortController): void {
  const { signal } = closing;
  const session: string = model.get("session");
  const jupyter = jupyterOf(model);
  const notebook = new Notebook(jupyter.context, session, signal);
  const commands = new Commands(notebook);
  let isObserving = false;

  const observe = (): void => {
    isObserving = true;
    // Each new style sheet restyles the page. Here it shares a frame with the kernel's own.
    addStyle(STYLES);
    const added = (root: HTMLElement): void => {
      if (!notebook.isCopy(root)) activate(root);
    };
    const removed = (root: HTMLElement): void => {
      suspend(root);
      notebook.reconcileSoon();
    };
    observeOutputs(selectorFor(session), { added, removed }, signal);
  };
  const introduce = (): void => {
    connect(!carriesBytes(jupyter.kernel));
    watchAllAgain();
  };
  const receive = (message: ToBrowser): void => {
    if (message.type === "patch") patchView(message.view, message.version, message.html);
    else if (message.type === "command") commands.add(message.id, message.command);
    else if (message.type !== "settings") exchanges.get(message.id)?.receive(message);
    else {
      applySettings(message.settings);
      // Not before: the settings decide what an output's markup means.
      if (!isObserving) observe();
    }
  };
  const forgotten = (): void => {
    failAll("The connection to the kernel was lost for too long");
    introduce();
  };

  attach(model, { receive, forgotten });
  followKernel(model, jupyter.kernel, closing);
  drawWith(Object(model.widget_manager).rendermime);
  shareHtmx();
  keepKeys(signal);
  forwardLogEvents(signal);
  followUser(signal);
  introduce();
}
