/** The code that a widget runs in the browser. */

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Maybe } from "../../display/maybe.js";
import { readBrowserFile } from "../bridge/browser-files.js";

export type BrowserFile = { hash: string; text: string } | { url: string };

export interface Build {
  js?: BrowserFile;
  css?: BrowserFile;
  /** Whether a page evaluates it once for all widgets. */
  isShared: boolean;
  /** Why the latest build failed. The files are then those of the last that did not. */
  problem?: string;
}

export interface WidgetModule {
  /** The build of the sources as they are now. It never rejects. */
  load(): Maybe<Build>;
  /** Calls `changed` when a source is saved. Returns a function that stops that. */
  watch?(changed: () => void): () => void;
}

export function textFile(text: string): BrowserFile {
  return { hash: createHash("sha256").update(text).digest("hex").slice(0, 24), text };
}

export function isAddress(source: string): boolean {
  return /^https?:\/\//.test(source);
}

/** As in anywidget, a string is either an address or the text itself. */
export function fileOf(source: string | URL): BrowserFile {
  if (source instanceof URL && source.protocol === "file:")
    return textFile(readFileSync(source, "utf8"));
  return source instanceof URL || isAddress(source) ? { url: String(source) } : textFile(source);
}

/** Files of the package never change, so all kernels and visitors of a process share them. */
const packaged = new Map<string, Build>();

/** A module that was built with the package, by its name in `dist/browser`. */
export function packagedModule(name: string): WidgetModule {
  return {
    load() {
      const build = packaged.get(name) ?? {
        js: textFile(readBrowserFile(`${name}.js`)),
        isShared: true,
      };
      packaged.set(name, build);
      return build;
    },
  };
}
