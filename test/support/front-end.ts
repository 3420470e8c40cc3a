/** What the tests of test/browser/ may ask of any front end. Each Vitest project names its own. */
import type { Browser, BrowserContext, Locator, Page } from "playwright-core";
import type { Theme } from "./settings.js";

export type FrontEndName = "jupyter" | "served" | "vscode";

/** Messages between the page and the kernel. */
export interface Traffic {
  sent: number;
  /** `text` is as JSON, and `bytes` counts it with any buffers. Outputs are not the bridge's. */
  received: { text: string; bytes: number; isBridge: boolean }[];
}

/** An open notebook. A negative cell index counts from the end. */
export interface Driver {
  /** For the keyboard, the mouse and downloads. The outputs may be in a frame inside it. */
  readonly page: Page;
  /** Of the document that holds the outputs. Its `evaluate` sees their scripts' globals. */
  readonly body: Locator;
  /** Uncaught errors in the page since the notebook was opened. */
  readonly errors: Error[];
  output(index: number): Locator;
  /** Each output in what `output()` gave. */
  partsOf(output: Locator): Locator;
  /** Appends a cell without running it, and returns its index. */
  append(source: string): Promise<number>;
  /** Appends a cell, runs it and returns its outputs. */
  add(source: string): Promise<Locator>;
  setSource(index: number, text: string): Promise<void>;
  /** Resolves when the cell is done, whether or not it failed, and its outputs are drawn. */
  run(index: number): Promise<void>;
  /** Resolves once the cell has been handed over to run. */
  start(index: number): Promise<void>;
  /** Call it once, on a notebook that has just been opened. */
  runAll(): Promise<void>;
  /** Runs code in no cell, after any that is running. Gives what it printed, or its error. */
  execute(code: string): Promise<string>;
  clearOutput(index: number): Promise<void>;
  /** Scrolls to a cell, which some front ends draw only then. */
  reveal(index: number): Promise<void>;
  /** Loads the outputs' page anew. The kernel runs on. What can save does so first. */
  reload(how?: { unsaved: boolean }): Promise<void>;
  /** Reloads, with a channel that from now on carries JSON alone, if it did not. */
  reloadWithoutBytes?(): Promise<void>;
  /** The same notebook and kernel in another tab. Close its page, and not the notebook. */
  openAgain(): Promise<Driver>;
  setTheme(theme: Theme): Promise<void>;
  /** The function that it returns gives the traffic since this call. */
  recordTraffic(): Promise<() => Promise<Traffic>>;
  /** Loses whatever either end sends, until the function that it returns breaks the connection. */
  cutConnection(): Promise<() => Promise<void>>;
  /** Only where the page's sockets are not the outputs' own: loses what they send until a reload. */
  mute?(): Promise<void>;
  /** Only where errors are redacted: puts what the log has in place of each id in `text`. */
  lookUpErrors?(text: string): string;
  /** Saves as a user does, and returns the file. */
  // biome-ignore lint/suspicious/noExplicitAny: tests read any part of the file.
  save?(): Promise<any>;
  interrupt?(): Promise<void>;
  restartKernel?(): Promise<void>;
  close(): Promise<void>;
}

export interface FrontEnd {
  /** The notebooks' folder, where their kernels start. */
  root: string;
  browser: Browser;
  context: BrowserContext;
  log(): string;
  /** Takes code cells or a whole notebook. `page` is an open one that it may use, to save time. */
  open(cells: string[] | object, options?: { name?: string; page?: Page }): Promise<Driver>;
  stop(): Promise<void>;
}

export const frontEndName = (process.env.CELLWIRE_TEST_FRONT_END ?? "jupyter") as FrontEndName;
