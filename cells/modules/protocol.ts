/** Types and rules that the loader shares with the module hooks, which may be on another thread. */
import type { MessagePort } from "node:worker_threads";
import { wrappedNames } from "../ownership/resources.js";
import { OWNERSHIP } from "../runtime-names.js";
import type { SourceMaps } from "../transform/positions.js";

/** Starts a specifier that carries a `CellImport` as JSON. Hooks cannot be given a parent otherwise. */
export const CELL_IMPORT = "cellwire-import:";

export interface CellImport {
  specifier: string;
  parentURL: string;
  /** Differs for each import, so that Node asks the hooks again. */
  serial: number;
  /** The imports that have failed since the last request. Node would cache their errors for ever. */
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
  /** Missing if the file did not compile. */
  maps?: SourceMaps;
}

/** Whether a specifier always means the kernel's own copy. */
export function isOurs(specifier: string): boolean {
  return /^(cellwire|hono)(\/|$)/.test(specifier);
}

/**
 * The module that the notebook's code gets for one of Node's or ours. Its `html` from Hono renders
 * any value, and Node's functions that open a resource give it to the current owner.
 */
export function forNotebookCode(specifier: string): string {
  if (specifier === "hono/html") return new URL("hono-html.js", import.meta.url).href;
  const names = wrappedNames(specifier);
  if (names.length === 0) return specifier;
  const id = JSON.stringify(specifier.replace(/^(node:)?/, "node:"));
  const source = `import real from ${id}; export * from ${id};
    export const { ${names} } = ${OWNERSHIP}.wrappedModule(${id}, real);
    export default ${OWNERSHIP}.ownedExports(${id}, real);`;
  return `data:text/javascript,${encodeURIComponent(source)}`;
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
