/** Node's module hooks, for what cells import. They run on a thread of their own. */
import { readFileSync } from "node:fs";
import { isBuiltin, type LoadHook, type ResolveHook } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { findFile, findInPackage } from "../modules/find-file.js";
import { isPathLike, notFound } from "../modules/not-found.js";
import {
  CELL_IMPORT,
  type CellImport,
  type CompiledFile,
  type HooksData,
  isLocal,
  isOurs,
  withoutNpmPrefix,
} from "../modules/protocol.js";
import { Versions } from "../modules/versions.js";

const VERSION = "cellwire";
const UNRESOLVED = ["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"];
const versions = new Versions();
let main: MessagePort;

export function initialize({ port }: HooksData): void {
  main = port;
}

export const resolve: ResolveHook = async (wanted, context, next) => {
  let { parentURL = "" } = context;
  let written = wanted;
  if (wanted.startsWith(CELL_IMPORT)) {
    const request: CellImport = JSON.parse(wanted.slice(CELL_IMPORT.length));
    versions.refresh(request);
    written = request.specifier;
    parentURL = request.parentURL;
  }
  const specifier = withoutNpmPrefix(written);
  if (isOurs(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const fromUser = wanted !== written || isLocal(parentURL);
  if (!fromUser || isBuiltin(specifier)) return next(specifier, context);

  const file = findFile(specifier, parentURL);
  if (!file && (isPathLike(specifier) || /^(https?|jsr):/.test(specifier)))
    throw notFound(written, parentURL);
  const target = file ? pathToFileURL(file).href + (/\?.*/.exec(specifier)?.[0] ?? "") : specifier;
  let found: Awaited<ReturnType<ResolveHook>>;
  try {
    found = await next(target, { ...context, parentURL });
  } catch (error) {
    if (!UNRESOLVED.includes(String((error as NodeJS.ErrnoException).code))) throw error;
    const completed = findInPackage(specifier, parentURL);
    if (!completed) throw notFound(written, parentURL);
    found = await next(pathToFileURL(completed).href, { ...context, parentURL });
  }
  if (!isLocal(found.url)) return found;
  const url = new URL(found.url);
  url.searchParams.set(
    VERSION,
    String(versions.versionOf(fileURLToPath(url), fileURLToPath(parentURL))),
  );
  return { ...found, url: url.href };
};

function jsonModule(source: string, path: string): string {
  try {
    JSON.parse(source);
  } catch (error) {
    throw new SyntaxError(`[cellwire] ${path} is not valid JSON: ${(error as Error).message}`);
  }
  return `export default JSON.parse(${JSON.stringify(source)});`;
}

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith("file:")) return next(url, context);
  const path = fileURLToPath(url);
  const extension = extname(path);
  const compiled = isLocal(url) ? /^\.(m?[jt]s|[jt]sx)$/ : /^\.(m?ts|tsx)$/;
  if (extension !== ".json" && !compiled.test(extension)) return next(url, context);
  const source = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  if (extension === ".json")
    return { format: "module", source: jsonModule(source, path), shortCircuit: true };
  const { compileFile, isCommonJs } = await import("../transform/compile-file.js");
  if (extension === ".js" && isCommonJs(source)) return { format: "commonjs", shortCircuit: true };
  const { code, maps } = await compileFile(source, path).catch((error) => {
    // The error quotes a line, which must be this version's.
    main.postMessage({
      url,
      path,
      source,
      maps: { steps: [], inserted: [], size: 0 },
    } satisfies CompiledFile);
    throw error;
  });
  main.postMessage({ url, path, source, maps } satisfies CompiledFile);
  return { format: "module", source: code, shortCircuit: true };
};
