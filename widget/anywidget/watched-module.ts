import { type FSWatcher, statSync, watch } from "node:fs";
import { dirname, sep } from "node:path";
import { findSession } from "../../cells/host.js";
import type { Maybe } from "../../display/maybe.js";
import { bundle, type ModuleSource } from "./bundle.js";
import type { Build, WidgetModule } from "./module.js";

/** Editors save in several steps. */
const SETTLE_MS = 50;

function modifiedAt(path: string): number {
  try {
    return statSync(path).mtimeMs;
  } catch {
    return 0;
  }
}

/** What all visitors share must not end with the session of the one who asked first. */
function forEveryone<T>(task: () => T): T {
  const shared = findSession()?.shared;
  return shared ? shared.enter(task) : task();
}

/** A module that is built again when one of the user's own files in it has changed. */
class WatchedModule implements WidgetModule {
  #source: ModuleSource;
  #build: Build | undefined;
  #building: Promise<Build> | undefined;
  /** When each file had last been saved, as the build saw it. */
  #inputs = new Map<string, number>();
  #listeners = new Set<() => void>();
  #watchers: FSWatcher[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(source: ModuleSource) {
    this.#source = source;
  }

  load(): Maybe<Build> {
    if (!this.#building && this.#build && !this.#isStale()) return this.#build;
    this.#building ??= forEveryone(() => this.#rebuild());
    return this.#building;
  }

  watch(changed: () => void): () => void {
    this.#listeners.add(changed);
    if (this.#listeners.size === 1) forEveryone(() => this.#rewatch());
    return () => {
      this.#listeners.delete(changed);
      if (this.#listeners.size === 0) this.#rewatch();
    };
  }

  /** A failed build may be mended by a file or a package that it never saw. */
  #isStale(): boolean {
    return this.#build?.problem !== undefined || this.#wasSaved();
  }

  #wasSaved(): boolean {
    return [...this.#inputs].some(([path, time]) => modifiedAt(path) !== time);
  }

  async #rebuild(): Promise<Build> {
    const source = this.#source;
    const started = Date.now();
    const { inputs, ...build } = await bundle(source);
    const own = "entry" in source ? [source.entry] : "file" in source ? [source.file] : [];
    const paths = [...own, ...inputs, ...(build.problem ? this.#inputs.keys() : [])];
    this.#inputs = new Map();
    for (const path of paths.filter((one) => !one.includes(`${sep}node_modules${sep}`))) {
      const time = modifiedAt(path);
      // A file that was saved during the build may have been read before that.
      this.#inputs.set(path, time > started && time <= Date.now() ? started : time);
    }
    this.#build = build.problem ? { ...build, ...this.#build, problem: build.problem } : build;
    this.#building = undefined;
    this.#rewatch();
    if (this.#wasSaved()) this.#noticeSave();
    return this.#build;
  }

  /** Folders are watched, since many editors save by putting a new file in the old one's place. */
  #rewatch(): void {
    for (const watcher of this.#watchers.splice(0)) watcher.close();
    if (this.#listeners.size === 0) return;
    for (const folder of new Set([...this.#inputs.keys()].map((path) => dirname(path)))) {
      try {
        const watcher = watch(folder, { persistent: false }, () => this.#noticeSave());
        this.#watchers.push(watcher.on("error", () => watcher.close()));
      } catch {
        // The folder is gone, or the system has no watchers left. Running the cell still rebuilds.
      }
    }
  }

  #noticeSave(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      if (this.#isStale()) for (const changed of [...this.#listeners]) changed();
    }, SETTLE_MS).unref();
  }
}

/** A build depends on files alone, so all widgets and visitors of a process share it, while one lives. */
const modules = new Map<string, WeakRef<WatchedModule>>();
const collected = new FinalizationRegistry<string>(
  (key) => modules.get(key)?.deref() ?? modules.delete(key),
);

export function watchedModule(source: ModuleSource): WidgetModule {
  const key = JSON.stringify(source);
  let module = modules.get(key)?.deref();
  if (!module) {
    module = new WatchedModule(source);
    modules.set(key, new WeakRef(module));
    collected.register(module, key);
  }
  return module;
}
