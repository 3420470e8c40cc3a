import type { JSHandle, Locator, Page } from "playwright-core";
import type { Notebook } from "../test/support/lab.js";
import type { Probe } from "./probe.js";

/** A program that is open and has run, in JupyterLab or in marimo's editor. */
export interface Live {
  page: Page;
  /** The output with the control, and the one that follows it. In JupyterLab they are the same. */
  controls: Locator;
  output: Locator;
  probe: JSHandle<Probe>;
  /** In JupyterLab only. */
  notebook?: Notebook;
  close(): Promise<void>;
}
