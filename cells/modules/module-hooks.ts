import { readFileSync } from "node:fs";
import { isBuiltin, type LoadFnOutput, type ResolveFnOutput } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { OWNERSHIP } from "../runtime-names.js";
import type { CompiledModule } from "../transform/compile-file.js";
import { findFile, findInPackage } from "./find-file.js";
import { parseJsonFile } from "./loader.js";
import { isPathLike, notFound } from "./not-found.js";
import {
  CELL_IMPORT,
  type CellImport,
  type CompiledFile,
  forNotebookCode,
  isLocal,
  isOurs,
  withoutNpmPrefix,
} from "./protocol.js";
import { type Steps, wait } from "./steps.js";
import { Versions } from "./versions.js";

const VERSION = "cellwire";
const LEAVE_FILE = "__cellwireLeaveFile";
const UNRESOLVED = ["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"];

/** The next hook in Node's chain. */
export type Next<Context, Output> = (name: string, context: Context) => Output | Promise<Output>;

export interface HooksDelegate {
  /** Returns undefined for a CommonJS file, which Node loads itself. */
  compile(
    source: string,
    path: string,
  ): CompiledModule | undefined | Promise<CompiledModule | undefined>;
  compiled(file: CompiledFile): void;
}

/** A file's URL without its version, as a string literal. */
function keyOf(url: string): string {
  return JSON.stringify(url.replace(new RegExp(`[?&]${VERSION}=\\d+$`), ""));
}

function jsonModule(source: string, path: string): string {
  parseJsonFile(source, path);
  return `export default JSON.parse(${JSON.stringify(source)});`;
}

/** Finds and loads what cells import, for either of Node's two kinds of module hooks. */
export class ModuleHooks {
  readonly #versions = new Versions();
  readonly #delegate: HooksDelegate;

  constructor(delegate: HooksDelegate) {
    this.#delegate = delegate;
  }

  *resolve<Context extends { parentURL?: string | undefined }>(
    wanted: string,
    context: Context,
    next: Next<Context, ResolveFnOutput>,
  ): Steps<ResolveFnOutput> {
    let { parentURL = "" } = context;
    let written = wanted;
    if (wanted.startsWith(CELL_IMPORT)) {
      const request: CellImport = JSON.parse(wanted.slice(CELL_IMPORT.length));
      this.#versions.refresh(request);
      written = request.specifier;
      parentURL = request.parentURL;
    }
    const specifier = withoutNpmPrefix(written);
    const fromUser = wanted !== written || isLocal(parentURL);
    if (isOurs(specifier)) {
      const ours = fromUser ? forNotebookCode(specifier) : specifier;
      return yield* wait(next(ours, { ...context, parentURL: import.meta.url }));
    }
    if (!fromUser) return yield* wait(next(specifier, context));
    // A cell imports Node's modules without the hooks, so here it is only asking for the URL.
    const builtIn = isLocal(context.parentURL ?? "") ? forNotebookCode(specifier) : specifier;
    if (isBuiltin(specifier)) return yield* wait(next(builtIn, context));

    const file = findFile(specifier, parentURL);
    if (!file && (isPathLike(specifier) || /^(https?|jsr):/.test(specifier)))
      throw notFound(written, parentURL);
    const query = /\?.*/.exec(specifier)?.[0] ?? "";
    const target = file ? pathToFileURL(file).href + query : specifier;
    let found: ResolveFnOutput;
    try {
      found = yield* wait(next(target, { ...context, parentURL }));
    } catch (error) {
      if (!UNRESOLVED.includes(String((error as NodeJS.ErrnoException).code))) throw error;
      const completed = findInPackage(specifier, parentURL);
      if (!completed) throw notFound(written, parentURL);
      found = yield* wait(next(pathToFileURL(completed).href, { ...context, parentURL }));
    }
    if (!isLocal(found.url)) return found;
    const url = new URL(found.url);
    const version = this.#versions.versionOf(fileURLToPath(url), fileURLToPath(parentURL));
    url.searchParams.set(VERSION, String(version));
    return { ...found, url: url.href };
  }

  *load<Context>(
    url: string,
    context: Context,
    next: Next<Context, LoadFnOutput>,
  ): Steps<LoadFnOutput> {
    if (!url.startsWith("file:")) return yield* wait(next(url, context));
    const path = fileURLToPath(url);
    const extension = extname(path);
    const compiled = isLocal(url) ? /^\.(m?[jt]s|[jt]sx)$/ : /^\.(m?ts|tsx)$/;
    if (extension !== ".json" && !compiled.test(extension)) return yield* wait(next(url, context));
    const source = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
    if (extension === ".json")
      return { format: "module", source: jsonModule(source, path), shortCircuit: true };
    let module: CompiledModule | undefined;
    try {
      module = yield* wait(this.#delegate.compile(source, path));
    } catch (error) {
      // The error quotes a line of the source, so the new source must be registered.
      this.#delegate.compiled({ url, path, source });
      throw error;
    }
    if (!module) return yield* wait(next(url, { ...context, format: "commonjs" }));
    const leave = isLocal(url) ? `\n;${LEAVE_FILE}();` : "";
    const enter = leave && `const ${LEAVE_FILE} = ${OWNERSHIP}.enterFile(${keyOf(url)});`;
    const maps = { ...module.maps, linesBefore: 1 };
    this.#delegate.compiled({ url, path, source, maps });
    return { format: "module", source: `${enter}\n${module.code}${leave}`, shortCircuit: true };
  }
}
