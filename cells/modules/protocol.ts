/** What the importer and the module hooks, which may be on another thread, agree on. */
import type { MessagePort } from "node:worker_threads";
import type { SourceMaps } from "../transform/positions.js";

/** Starts a specifier that carries a `CellImport` as JSON. Hooks cannot be given a parent otherwise. */
export const CELL_IMPORT = "cellwire-import:";

export interface CellImport {
  specifier: string;
  parentURL: string;
  /** Differs for each import, so that Node asks the hooks again. */
  serial: number;
  /** The imports that have failed since the last. Node would remember their errors for ever. */
  failed: number[];
  /** The CommonJS files that must be loaded again. The hooks do not see what they require. */
  edited: string[];
}

export interface HooksData {
  port: MessagePort;
}

export interface CompiledFile {
  url: string;
  path: string;
  source: string;
  maps: SourceMaps;
}

/** Whether a specifier always means the kernel's own copy. */
export function isOurs(specifier: string): boolean {
  return /^(cellwire|hono)(\/|$)/.test(specifier);
}

/** The user's `html` from Hono draws any value, as ours does. */
export function withOurHtml(specifier: string): string {
  return specifier === "hono/html" ? new URL("hono-html.js", import.meta.url).href : specifier;
}

/** `npm:name@1/part` is Deno's way to name a package, which notebooks bring along. */
export function withoutNpmPrefix(specifier: string): string {
  return specifier.replace(/^npm:(@?[^@]+?)(@[^/]*)?(\/.*)?$/, "$1$3");
}

const OUR_FOLDER = new URL(".", import.meta.url).href;

/** Whether a URL names a file of the user's, which may be edited while the kernel runs. */
export function isLocal(url: string): boolean {
  return url.startsWith("file:") && !url.includes("/node_modules/") && !url.startsWith(OUR_FOLDER);
}
