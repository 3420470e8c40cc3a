import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { holderOf, type Namespace, withAllExports } from "../../../cells/modules/importer.js";
import type { Aliases, ModuleRuntime } from "../compile/module.js";
import { newVariables } from "../scope.js";
import type { Files } from "./files.js";

interface Instance {
  namespace: Namespace;
  loaded?: Promise<void>;
  /** The module that its top level is waiting for. */
  awaits?: Instance | undefined;
}

function expose(target: object, name: string, get: () => unknown): void {
  Object.defineProperty(target, name, { get, enumerable: true, configurable: true });
}

function awaits(from: Instance | undefined, target: Instance | undefined): boolean {
  return from !== undefined && (from === target || awaits(from.awaits, target));
}

/** One session's instances of the local files. */
export class Instances {
  readonly #files: Files;
  readonly #modules = new Map<string, Instance>();
  readonly #required = new Map<string, { exports: unknown }>();

  constructor(files: Files) {
    this.#files = files;
  }

  /** The namespace is boxed, since a module that exports `then` would be taken for a promise. */
  async import(specifier: string, from: string, importer?: Instance): Promise<[Namespace]> {
    const path = this.#files.findImported(specifier, from);
    if (!path) return this.#files.importPackage(specifier, from);
    const instance = this.#modules.get(path) ?? this.#start(path);
    // In a circle, the importer goes on with what there is so far.
    if (awaits(instance, importer)) return [instance.namespace];
    if (importer) importer.awaits = instance;
    await instance.loaded;
    if (importer) importer.awaits = undefined;
    return [instance.namespace];
  }

  /** The `require` of the file at `from`. */
  requireFor(from: string): NodeJS.Require {
    const load = (specifier: string): unknown => {
      const path = this.#files.findRequired(specifier, from);
      return path ? this.#require(path) : this.#files.requirePackage(specifier, from);
    };
    return Object.assign(load, this.#files.importer(dirname(from)).require);
  }

  #start(path: string): Instance {
    const namespace = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
    const instance: Instance = { namespace };
    this.#modules.set(path, instance);
    instance.loaded = this.#evaluate(path, instance);
    instance.loaded.catch(() => this.#modules.delete(path));
    return instance;
  }

  async #evaluate(path: string, instance: Instance): Promise<void> {
    const create = await this.#files.module(path);
    if (!create) {
      const whole = { default: this.#require(path) };
      instance.namespace = path.endsWith(".json") ? whole : withAllExports(whole);
      return;
    }
    const variables = newVariables();
    await create(variables)(this.#runtimeOf(path, instance, variables));
  }

  #runtimeOf(path: string, instance: Instance, variables: object): ModuleRuntime {
    const { resolve } = this.#files.importer(dirname(path)).meta;
    const own = instance.namespace;
    return {
      meta: { url: pathToFileURL(path).href, dirname: dirname(path), filename: path, resolve },
      import: async (specifier) => (await this.import(String(specifier), path))[0],
      export(getters): void {
        for (const [name, get] of Object.entries(getters)) expose(own, name, get);
      },
      link: async (specifier, imports, exports) => {
        const [other] = await this.import(specifier, path, instance);
        const unclaimed = (name: string): boolean => name !== "default" && !(name in own);
        const passed: Aliases =
          exports === "all"
            ? Object.keys(other)
                .filter(unclaimed)
                .map((name) => [name, name])
            : exports;
        const isInCircle = [...this.#modules.values()].some(
          (module) => module.namespace === other && awaits(module, instance),
        );
        for (const [target, aliases] of [
          [variables, imports],
          [own, passed],
        ] as const) {
          for (const [here, there] of aliases) {
            const holder = there === undefined || isInCircle ? other : holderOf(there, other);
            if (!holder)
              throw new SyntaxError(`[cellwire] "${specifier}" has no export named "${there}".`);
            expose(target, here, there === undefined ? () => other : () => holder[there]);
          }
        }
      },
    };
  }

  #require(path: string): unknown {
    const known = this.#required.get(path);
    if (known) return known.exports;
    const module = { id: path, filename: path, exports: {} as unknown };
    this.#required.set(path, module);
    try {
      if (path.endsWith(".json")) module.exports = parseJson(this.#files.source(path), path);
      else {
        const parameters = [module.exports, this.requireFor(path), module, path, dirname(path)];
        this.#files.commonJs(path).apply(module.exports, parameters);
      }
    } catch (error) {
      this.#required.delete(path);
      throw error;
    }
    return module.exports;
  }
}

function parseJson(source: string, path: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    throw new SyntaxError(`[cellwire] ${path} is not valid JSON: ${(error as Error).message}`);
  }
}
