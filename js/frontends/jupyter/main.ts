/** The bundle that the kernel sends to the loader. */
import type { AnyModel } from "@anywidget/types";
import { Runtime } from "../../runtime.js";
import { findApplication } from "./application.js";
import { CommChannel, managerOf } from "./channel.js";
import { jupyterFrontEnd } from "./front-end.js";
import { PANEL } from "./lab.js";
import { missingFromManager } from "./missing.js";
import { warnOnce } from "./warning.js";

const OLD_KERNEL =
  "Cellwire was upgraded while this kernel ran, so its outputs are inactive. " +
  "Restart the kernel, and reload the page.";
const OLD_PAGE =
  "This page has run another version of Cellwire, whose styles and scripts remain. " +
  "After an upgrade, save your work and reload the page.";

type Offer = CustomEvent<{ model: AnyModel; closing: AbortSignal }>;

function checkPage(build: string): void {
  const { dataset } = document.documentElement;
  // Version 0.1 left no mark but its style sheets.
  dataset.cellwireBuild ??= document.querySelector("style[data-cellwire]") ? "unknown" : build;
  if (dataset.cellwireBuild !== build) warnOnce(OLD_PAGE);
}

export async function start(model: AnyModel, closing: AbortSignal): Promise<void> {
  // A kernel of version 0.1 names no build, and sends whichever runtime is installed by now.
  if (!model.get("build")) return warnOnce(OLD_KERNEL);
  checkPage(model.get("build"));
  const application = await findApplication();
  if (closing.aborted) return;

  // A page has one runtime for a kernel. If it is running, it takes the model and keeps its outputs.
  const offer = `cellwire-model-${model.get("session")}`;
  const event = new CustomEvent(offer, { cancelable: true, detail: { model, closing } });
  if (!window.dispatchEvent(event)) return;
  const channel = new CommChannel(application);
  channel.use(model, closing);
  new Runtime(jupyterFrontEnd(model, channel, application));
  const take = (event: Event): void => {
    const { model, closing } = (event as Offer).detail;
    event.preventDefault();
    channel.use(model, closing);
  };
  window.addEventListener(offer, take, { signal: channel.closed });

  // Voilà and VS Code have few of these members, and are not expected to.
  if (!document.querySelector(PANEL)) return;
  for (const warning of missingFromManager(managerOf(model), application)) warnOnce(warning);
}
