/** What all visitors of a notebook share of its imports: packages, and the code of local files. */
import { readFileSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { outside } from "../context.js";
import { findFile } from "../modules/find-file.js";
import type { Namespace } from "../modules/loader.js";
import { NodeLoader } from "../modules/node-loader.js";
import { isLocal, isOurs } from "../modules/protocol.js";
import {
  type CommonJsFactory,
  type CompiledModule,
  compileCommonJs,
  compileModule,
} from "./compile-module.js";

const SCRIPTS = /^\.(m?[jt]s|[jt]sx|cjs|json)$/;

/** A failure is not kept, since a package may be installed, or a file fixed, for the next visitor. */
function remembered<T>(kept: Map<string, T>, key: string, make: () => T): T {
  if (!kept.has(key)) {
    const value = outside(make);
    kept.set(key, value);
    if (value instanceof Promise) value.catch(() => kept.delete(key));
  }
  return kept.get(key) as T;
}

export class SharedFiles {
  /** The local files that have been read. */
  readonly paths = new Set<string>();
  readonly #loaders = new Map<string, NodeLoader>();
  readonly #found = new Map<string, string | undefined>();
  readonly #packages = new Map<string, Promise<[Namespace]>>();
  readonly #sources = new Map<string, string>();
  readonly #modules = new Map<string, Promise<CompiledModule | undefined>>();
  readonly #commonJs = new Map<string, CommonJsFactory>();

  /** Node's loader, for the file at `from`. */
  nodeLoader(from: string): NodeLoader {
    return remembered(this.#loaders, dirname(from), () => new NodeLoader(dirname(from)));
  }

  /** The local file that an import in `from` leads to. A package gives nothing. */
  findImported(specifier: string, from: string): string | undefined {
    return this.#findLocal("import", specifier, from, () => {
      const path = findFile(specifier, pathToFileURL(from).href);
      return path ?? fileURLToPath(this.nodeLoader(from).meta.resolve(specifier));
    });
  }

  findRequired(specifier: string, from: string): string | undefined {
    const resolve = (): string => createRequire(from).resolve(specifier);
    const path = this.#findLocal("require", specifier, from, resolve);
    return path && /\.(c?js|json)$/.test(path) ? path : undefined;
  }

  /** It loads outside any session, so that what the package starts belongs to no visitor. */
  importPackage(specifier: string, from: string): Promise<[Namespace]> {
    const key = `${dirname(from)}\0${specifier}`;
    return remembered(this.#packages, key, () => this.nodeLoader(from).import(specifier));
  }

  source(path: string): string {
    this.paths.add(path);
    return remembered(this.#sources, path, () => readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  }

  /** Resolves to nothing for CommonJS and JSON. */
  module(path: string): Promise<CompiledModule | undefined> {
    return remembered(this.#modules, path, async () => {
      if (/\.(cjs|json)$/.test(path)) return undefined;
      return compileModule(this.source(path), path).catch((error: unknown) => {
        this.#sources.delete(path);
        throw error;
      });
    });
  }

  commonJs(path: string): CommonJsFactory {
    return remembered(this.#commonJs, path, () => compileCommonJs(this.source(path), path));
  }

  /** A file is local because of where it is, whether a path, an alias or a package name leads to it. */
  #findLocal(
    how: string,
    specifier: string,
    from: string,
    resolve: () => string,
  ): string | undefined {
    if (isBuiltin(specifier) || isOurs(specifier)) return undefined;
    try {
      return remembered(this.#found, `${how}\0${from}\0${specifier}`, () => {
        const path = realpathSync(resolve());
        return SCRIPTS.test(extname(path)) && isLocal(pathToFileURL(path).href) ? path : undefined;
      });
    } catch {
      // Node's loader gets the specifier next, and reports why it leads nowhere.
      return undefined;
    }
  }
}
