/** The notebooks that are served: one, or those of a folder. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { checkLanguage } from "../../notebook/code-cells.js";
import { loadNotebook } from "../../notebook/file.js";
import { OWN_PATH } from "../../widget/protocol/web.js";
import { type Image, summaryOf } from "../page/markdown-cell.js";
import { App, nameOf } from "./app.js";
import { log } from "./log.js";

export const HEALTH_PATH = "healthz";
const WATCH_MS = 200;

export interface Entry {
  name: string;
  title: string;
  description?: string;
}

function entryOf(path: string): Entry {
  const name = nameOf(path);
  if (name === HEALTH_PATH || name === OWN_PATH) throw new Error("The server needs its name.");
  const notebook = loadNotebook(path, path);
  checkLanguage(notebook, path);
  const { title = name, description } = summaryOf(notebook.cells);
  return { name, title, description };
}

export class Catalog {
  readonly folder: string;
  /** The notebook, when only one is served. Its name is then empty. */
  readonly only: string | undefined;
  #imagesUrl: string;
  #graceMs: number;
  #loading = new Map<string, Promise<App>>();
  #loaded = new Map<string, App>();
  #listed = new Map<string, { stamp: number | undefined; entry?: Entry }>();

  constructor(given: string, imagesUrl: string, graceMs: number) {
    this.#graceMs = graceMs;
    const path = resolve(given);
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    this.folder = isFolder ? path : dirname(path);
    this.only = isFolder ? undefined : path;
    this.#imagesUrl = imagesUrl;
  }

  /** Says once why a notebook is left out. */
  list(): Entry[] {
    const files = readdirSync(this.folder).filter((file) => /^[^.].*\.ipynb$/.test(file));
    return files.sort().flatMap((file) => this.#entryAt(join(this.folder, file)) ?? []);
  }

  /** A name from a URL is only ever compared with those of the folder's notebooks. */
  open(name: string): Promise<App> | undefined {
    const known = this.#loading.get(name);
    // A notebook that is taken out of the folder gets no more visitors.
    if (known) return this.only || existsSync(this.#pathOf(name)) ? known : undefined;
    if (this.only ? name !== "" : !this.list().some((entry) => entry.name === name))
      return undefined;
    const loading = this.#load(name);
    this.#loading.set(name, loading);
    loading.catch(() => this.#loading.delete(name));
    return loading;
  }

  image(hash: string): Image | undefined {
    return [...this.#loaded.values()].find(({ images }) => images.has(hash))?.images.get(hash);
  }

  /** Polls, since editors replace files in ways that the systems' events report differently. */
  watch(replaced: (app: App) => void): void {
    const check = async (): Promise<void> => {
      for (const [name, old] of [...this.#loaded]) {
        try {
          if (!old.wasSaved()) continue;
          this.#loading.set(name, Promise.resolve(await this.#load(name)));
          log(`Reloaded ${old.title}`);
          replaced(old);
          void old.close();
        } catch (error) {
          log(`${(error as Error).message} The version from before is still served.`);
        }
      }
      setTimeout(check, WATCH_MS).unref();
    };
    void check();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#loaded.values()].map((app) => app.close()));
  }

  #pathOf(name: string): string {
    return this.only ?? join(this.folder, `${name}.ipynb`);
  }

  async #load(name: string): Promise<App> {
    const app = await App.load(this.#pathOf(name), this.#imagesUrl, this.#graceMs);
    this.#loaded.set(name, app);
    return app;
  }

  #entryAt(path: string): Entry | undefined {
    // Unlike `statSync`, this does not throw at a link that cannot be followed.
    const stamp = existsSync(path) ? statSync(path, { throwIfNoEntry: false })?.ctimeMs : 0;
    const known = this.#listed.get(path);
    if (known && known.stamp === stamp) return known.entry;
    let entry: Entry | undefined;
    try {
      entry = entryOf(path);
    } catch (error) {
      log(`${basename(path)} is not served. ${(error as Error).message}`);
    }
    this.#listed.set(path, { stamp, entry });
    return entry;
  }
}
