import { readFileSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import { findFile } from "../../../cells/modules/find-file.js";
import { Importer, type Namespace } from "../../../cells/modules/importer.js";
import { isLocal, isOurs } from "../../../cells/modules/protocol.js";
import {
  type CommonJsFunction,
  compileCommonJs,
  compileModule,
  type ModuleFunction,
} from "../compile/module.js";
import type { Factory } from "../compile/script.js";
import { outside } from "../context.js";
import { withOwnedResources } from "../resources.js";

const SCRIPTS = /^\.(m?[jt]s|[jt]sx|cjs|json)$/;

/** A failure is not kept: a package may be installed, or a file mended, before the next visitor. */
function remembered<T>(kept: Map<string, T>, key: string, make: () => T): T {
  if (!kept.has(key)) {
    const value = outside(make);
    kept.set(key, value);
    if (value instanceof Promise) value.catch(() => kept.delete(key));
  }
  return kept.get(key) as T;
}

function ownFile(path: string | undefined): string | undefined {
  if (!path || !SCRIPTS.test(extname(path))) return undefined;
  const real = realpathSync(path);
  return isLocal(pathToFileURL(real).href) ? real : undefined;
}

/** What a notebook imports, as far as its sessions share it: packages, and the code of local files. */
export class Files {
  /** The local files that were asked for. */
  readonly paths = new Set<string>();
  readonly #importers = new Map<string, Importer>();
  readonly #found = new Map<string, string | undefined>();
  readonly #packages = new Map<string, Promise<[Namespace]>>();
  readonly #sources = new Map<string, string>();
  readonly #modules = new Map<string, Promise<Factory<ModuleFunction> | undefined>>();
  readonly #commonJs = new Map<string, CommonJsFunction>();

  importer(folder: string): Importer {
    return remembered(this.#importers, folder, () => new Importer(folder));
  }

  /** The user's own file that `from` means by an import, if it means one. */
  findImported(specifier: string, from: string): string | undefined {
    if (isBuiltin(specifier) || isOurs(specifier)) return undefined;
    return remembered(this.#found, `import\0${from}\0${specifier}`, () =>
      ownFile(findFile(specifier, pathToFileURL(from).href)),
    );
  }

  findRequired(specifier: string, from: string): string | undefined {
    if (!specifier.startsWith(".") && !specifier.startsWith("/")) return undefined;
    return remembered(this.#found, `require\0${from}\0${specifier}`, () => {
      try {
        const path = createRequire(from).resolve(specifier);
        return /\.(c?js|json)$/.test(path) ? ownFile(path) : undefined;
      } catch {
        // The kernel's `require` words the error.
        return undefined;
      }
    });
  }

  /** Loads outside any session, so that what a package starts belongs to none. The box is for one that exports `then`. */
  importPackage(specifier: string, from: string): Promise<[Namespace]> {
    return remembered(
      this.#packages,
      `${dirname(from)}\0${specifier}`,
      async (): Promise<[Namespace]> => [
        withOwnedResources(specifier, await this.importer(dirname(from)).import(specifier)),
      ],
    );
  }

  requirePackage(specifier: string, from: string): unknown {
    const { require } = this.importer(dirname(from));
    return withOwnedResources(
      specifier,
      outside(() => require(specifier)),
    );
  }

  source(path: string): string {
    this.paths.add(path);
    return remembered(this.#sources, path, () => readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  }

  /** Nothing for CommonJS and JSON. */
  module(path: string): Promise<Factory<ModuleFunction> | undefined> {
    return remembered(this.#modules, path, async () => {
      if (/\.(cjs|json)$/.test(path)) return undefined;
      return compileModule(this.source(path), path).catch((error: unknown) => {
        this.#sources.delete(path);
        throw error;
      });
    });
  }

  commonJs(path: string): CommonJsFunction {
    return remembered(this.#commonJs, path, () => compileCommonJs(this.source(path), path));
  }
}
