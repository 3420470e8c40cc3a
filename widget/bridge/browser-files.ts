import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { getHost } from "../../cells/host.js";
import { ADD_MANAGER } from "../protocol/scripts.js";

const CLEAR_SCRIPT_MS = 1000;

export interface BrowserFiles {
  loader: string;
  runtime: string;
  /** Differs between versions, so that a page can tell that it has run another. */
  build: string;
}

export function readBrowserFile(name: string): string {
  return readFileSync(new URL(`./browser/${name}`, import.meta.url), "utf8");
}

export function readBrowserFiles(): BrowserFiles {
  const runtime = readBrowserFile("runtime.js");
  const build = createHash("sha256").update(runtime).digest("hex").slice(0, 12);
  return { loader: readBrowserFile("loader.js"), runtime, build };
}

/** Displays the script that gives a notebook its missing widget manager, and sees that it is not saved. */
export function askForWidgetManager(): void {
  const host = getHost();
  const output = { metadata: { [ADD_MANAGER]: true }, displayId: crypto.randomUUID() };
  const data = { "application/javascript": readBrowserFile("add-manager.js") };
  host.publish({ ...output, type: "display_data", data });
  const clear = (): void => host.publish({ ...output, type: "update_display_data", data: {} });
  setTimeout(clear, CLEAR_SCRIPT_MS).unref();
}
