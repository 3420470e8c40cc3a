import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "./commands.js";
import { mayImport } from "./imports.js";
import { fileOf, isAddress, type WidgetModule } from "./module.js";
import { watchedModule } from "./watched-module.js";

export interface WidgetOptions<S> {
  /** A TypeScript or JavaScript file, which is bundled with its imports and reloaded when saved. */
  entry?: string | URL;
  /** In place of `entry`: the module's source, its http(s) address, or a `file:` URL object. */
  esm?: string | URL;
  css?: string | URL;
  state?: S;
  /** What the module may call with `experimental.invoke(name, message)`. */
  commands?: Record<string, Command>;
  /** Content that stands for the widget where its module does not run, as in a saved notebook. */
  fallback?: unknown;
}

/** Code that may run in the browser unseen, before any view or without one. */
const INITIALIZES = /\binitialize\b/;

const isSource = (value: unknown): value is string | URL =>
  typeof value === "string" || value instanceof URL;
const isFile = (source: string | URL): source is URL =>
  source instanceof URL && source.protocol === "file:";

function entryModule(entry: string | URL): WidgetModule {
  const name = String(entry);
  if (isAddress(name)) {
    throw new TypeError("[cellwire] A widget's `entry` is a file. Give an address as `esm`.");
  }
  const path = name.startsWith("file:") ? fileURLToPath(name) : resolve(name);
  if (!existsSync(path)) throw new Error(`[cellwire] The widget's entry ${path} does not exist.`);
  return watchedModule({ entry: path, folder: process.cwd() });
}

export function moduleOf({ entry, esm }: WidgetOptions<unknown>): WidgetModule {
  if (entry !== undefined && esm !== undefined) {
    throw new TypeError("[cellwire] widget() takes `entry` or `esm`, not both.");
  }
  if (isSource(entry)) return entryModule(entry);
  if (!isSource(esm)) {
    throw new TypeError(
      "[cellwire] widget() needs `esm`: a module's source, or its URL. Or `entry`: a file to bundle.",
    );
  }
  const folder = process.cwd();
  if (isFile(esm)) return watchedModule({ file: fileURLToPath(esm), folder });
  if (typeof esm === "string" && !isAddress(esm) && mayImport(esm))
    return watchedModule({ text: esm, folder });
  const build = { js: fileOf(esm), isShared: false };
  return { load: () => build };
}

/** anywidget runs `initialize` as soon as a widget is made, so a module may need no view at all. */
export function mayRunUnshown({ esm }: WidgetOptions<unknown>): boolean {
  if (esm === undefined) return false;
  const source = isFile(esm) ? readFileSync(esm, "utf8") : String(esm);
  return isAddress(source) || INITIALIZES.test(source);
}
