/** The bundle that the kernel sends to the loader. */
import type { AnyModel } from "@anywidget/types";
import { Runtime } from "../../runtime.js";
import { jupyterFrontEnd } from "./front-end.js";

export function start(model: AnyModel, signal: AbortSignal): void {
  const runtime = new Runtime(jupyterFrontEnd(model));
  signal.addEventListener("abort", () => runtime.stop());
}
