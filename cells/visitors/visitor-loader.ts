/** Gives one visitor their own instance of each local file. Packages come from Node's loader. */
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { outside } from "../context.js";
import {
  holderOf,
  type Loader,
  missingExport,
  type Namespace,
  parseJsonFile,
  withAllExports,
} from "../modules/loader.js";
import type { Aliases, Dependency } from "./compile-module.js";
import type { SharedFiles } from "./shared-files.js";
import { newVariables } from "./visitor-scope.js";

/** As in Node, all files of an import are instantiated first, and then evaluated in order. */
interface Instance {
  path: string;
  namespace: Namespace;
  /** Holds the names that it imports. */
  variables: object;
  dependencies: Dependency[];
  /** Runs its top level. */
  start(): Promise<void> | void;
  evaluated?: Promise<void> | undefined;
  /** The file that it is waiting for. */
  awaits?: Instance | undefined;
}

function expose(target: object, name: string, get: () => unknown): void {
  Object.defineProperty(target, name, { get, enumerable: true, configurable: true });
}

function awaits(from: Instance | undefined, target: Instance): boolean {
  return from !== undefined && (from === target || awaits(from.awaits, target));
}

/** With `isComplete`, a name that `other` lacks is an error. Before that, it may still get it. */
function link(
  instance: Instance,
  dependency: Dependency,
  other: Namespace,
  isComplete: boolean,
): void {
  const { specifier, imports, exports } = dependency;
  const own = instance.namespace;
  const passed: Aliases =
    exports === "all"
      ? Object.keys(other).flatMap((name) =>
          name === "default" || name in own ? [] : [[name, name]],
        )
      : exports;
  for (const [target, aliases] of [
    [instance.variables, imports],
    [own, passed],
  ] as const) {
    for (const [here, there] of aliases) {
      const holder = there !== undefined && isComplete ? holderOf(there, other) : other;
      if (!holder) throw missingExport(specifier, there as string);
      expose(target, here, there === undefined ? () => other : () => holder[there]);
    }
  }
}

export class VisitorLoader implements Loader {
  readonly meta: Loader["meta"];
  readonly require: NodeJS.Require;
  readonly #files: SharedFiles;
  readonly #modules = new Map<string, Promise<Instance>>();
  readonly #required = new Map<string, { exports: unknown }>();

  constructor(files: SharedFiles, folder: string) {
    this.#files = files;
    this.meta = files.nodeLoader(`${folder}/cell`).meta;
    this.require = this.#requireFor(this.meta.filename);
  }

  async import(specifier: string, from = this.meta.filename): Promise<[Namespace]> {
    const path = this.#files.findImported(specifier, from);
    if (!path) return this.#files.importPackage(specifier, from);
    const instance = await this.#instantiateAll(path, new Set());
    await this.#evaluate(instance);
    return [instance.namespace];
  }

  async #instantiateAll(path: string, seen: Set<string>): Promise<Instance> {
    if (!this.#modules.has(path)) {
      const making = this.#instantiate(path);
      this.#modules.set(path, making);
      making.catch(() => this.#modules.delete(path));
    }
    const instance = await (this.#modules.get(path) as Promise<Instance>);
    if (seen.has(path) || instance.evaluated) return instance;
    seen.add(path);
    for (const dependency of instance.dependencies) {
      const local = this.#files.findImported(dependency.specifier, path);
      const other = local && (await this.#instantiateAll(local, seen));
      if (other && !instance.evaluated) link(instance, dependency, other.namespace, false);
    }
    return instance;
  }

  async #instantiate(path: string): Promise<Instance> {
    const namespace = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
    const { create, dependencies = [] } = (await this.#files.module(path)) ?? {};
    const instance = { path, namespace, variables: newVariables(), dependencies } as Instance;
    if (!create) {
      instance.start = (): void => {
        const whole = { default: this.#require(path) };
        instance.namespace = path.endsWith(".json") ? whole : withAllExports(whole);
      };
      return instance;
    }
    const { resolve } = this.#files.nodeLoader(path).meta;
    const done = create(instance.variables)({
      meta: { url: pathToFileURL(path).href, dirname: dirname(path), filename: path, resolve },
      import: async (specifier) => (await this.import(String(specifier), path))[0],
      ready(getters): Promise<void> {
        for (const name of Object.keys(getters).sort())
          expose(namespace, name, getters[name] as () => unknown);
        return new Promise((proceed) => {
          instance.start = (): Promise<void> => {
            proceed();
            return done;
          };
        });
      },
    });
    return instance;
  }

  #evaluate(instance: Instance): Promise<void> {
    instance.evaluated ??= Promise.resolve().then(async () => {
      try {
        for (const dependency of instance.dependencies) await this.#load(instance, dependency);
        await instance.start();
      } catch (error) {
        // As in the kernel, the next import tries again.
        this.#modules.delete(instance.path);
        throw error;
      }
    });
    return instance.evaluated;
  }

  async #load(instance: Instance, dependency: Dependency): Promise<void> {
    const { specifier } = dependency;
    const path = this.#files.findImported(specifier, instance.path);
    if (!path) {
      const [namespace] = await this.#files.importPackage(specifier, instance.path);
      return link(instance, dependency, namespace, true);
    }
    const other = await this.#instantiateAll(path, new Set([path]));
    // In an import cycle, the file goes on with the functions that the other has hoisted.
    if (awaits(other, instance)) return link(instance, dependency, other.namespace, false);
    instance.awaits = other;
    await this.#evaluate(other);
    instance.awaits = undefined;
    link(instance, dependency, other.namespace, true);
  }

  #requireFor(from: string): NodeJS.Require {
    const { require } = this.#files.nodeLoader(from);
    const load = (specifier: string): unknown => {
      const path = this.#files.findRequired(specifier, from);
      return path ? this.#require(path) : outside(() => require(specifier));
    };
    return Object.assign(load, require);
  }

  #require(path: string): unknown {
    const known = this.#required.get(path);
    if (known) return known.exports;
    const module = { id: path, filename: path, exports: {} as unknown };
    this.#required.set(path, module);
    try {
      if (path.endsWith(".json")) module.exports = parseJsonFile(this.#files.source(path), path);
      else {
        const evaluate = this.#files.commonJs(path)({
          import: async (specifier) => (await this.import(String(specifier), path))[0],
        });
        const parameters = [module.exports, this.#requireFor(path), module, path, dirname(path)];
        Reflect.apply(evaluate, module.exports, parameters);
      }
    } catch (error) {
      this.#required.delete(path);
      throw error;
    }
    return module.exports;
  }
}
