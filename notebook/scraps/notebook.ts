import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { loadNotebook, type NotebookJson, type Problem, unreadable } from "../file.js";
import { joinBundle, joinLines } from "../nbformat.js";
import { isRecord } from "../values.js";
import { decode, findScraps, outputsOf } from "./extract.js";
import type { Scrap, StoredScrap } from "./format.js";
import { reglue } from "./glue.js";
import { reportOf } from "./report.js";

/** A cell as nbformat describes it, with each text as one string. */
export interface NotebookCell {
  cell_type: string;
  id?: string;
  source: string;
  metadata: Record<string, unknown>;
  execution_count?: number | null;
  outputs?: Record<string, unknown>[];
}

export interface Contents {
  cells: NotebookCell[];
  metadata: Record<string, unknown>;
}

function contentsOf({ cells, metadata }: NotebookJson): Contents {
  for (const cell of cells) {
    cell.source = joinLines(cell.source) ?? "";
    for (const output of outputsOf(cell)) {
      if (isRecord(output.data)) output.data = joinBundle(output.data);
      if (output.text) output.text = joinLines(output.text);
    }
    const attachments = isRecord(cell.attachments) ? Object.values(cell.attachments) : [];
    for (const bundle of attachments.filter(isRecord)) Object.assign(bundle, joinBundle(bundle));
  }
  return { cells: cells as unknown as NotebookCell[], metadata };
}

/** A cell's duration from papermill's metadata, or else from that of JupyterLab and nbclient. */
function secondsOf({ execution_count, metadata }: Record<string, unknown>): number | null {
  if (!execution_count) return null;
  const { papermill, execution } = Object(metadata);
  if (typeof papermill?.duration === "number") return papermill.duration;
  const start = Date.parse(execution?.["iopub.execute_input"]);
  const end = Date.parse(execution?.["shell.execute_reply"]);
  return Number.isNaN(end - start) ? null : (end - start) / 1000;
}

/** A saved notebook, as returned by `readNotebook`. */
export class Notebook {
  readonly path: string;
  /** In the order in which the names first appear. The last scrap of a name wins. */
  readonly scraps: Map<string, Scrap>;
  /** The parameters that papermill ran the notebook with. */
  readonly parameters: Record<string, unknown>;
  /** Seconds for each cell, or null for one that did not run or was not timed. */
  readonly cellTimings: (number | null)[];
  readonly nbformat: number;
  readonly nbformatMinor: number;
  /** The scraps that could not be decoded. */
  readonly problems: Problem[] = [];
  readonly #stored: Map<string, StoredScrap>;
  readonly #file: string;
  readonly #stamp: string;
  #contents: Contents | undefined;

  constructor(path: string, { json, stored, scraps }: LoadedNotebook, keepCells: boolean) {
    const { parameters } = Object(json.metadata.papermill);
    this.path = path;
    this.scraps = scraps;
    this.parameters = isRecord(parameters) ? parameters : {};
    this.cellTimings = json.cells.map(secondsOf);
    this.nbformat = json.nbformat;
    this.nbformatMinor = json.nbformatMinor;
    this.#stored = stored;
    this.#file = resolve(path);
    this.#stamp = json.stamp;
    if (keepCells) this.#contents = contentsOf(json);
    for (const { name, error } of scraps.values()) {
      if (error) this.problems.push({ path, scrap: name, message: this.#describe(name, error) });
    }
  }

  /** For a notebook in a collection, the first access reads the file again. */
  get cells(): NotebookCell[] {
    return this.#load().cells;
  }

  /** For a notebook in a collection, the first access reads the file again. */
  get metadata(): Record<string, unknown> {
    return this.#load().metadata;
  }

  /** The data of a scrap. Throws if there is no such scrap, or if it could not be decoded. */
  get<T = unknown>(name: string): T {
    const { data, error } = this.#find(this.scraps, name);
    if (error) throw new Error(this.#describe(name, error));
    return data as T;
  }

  /** Records a scrap in the running notebook, as it was stored, and shows its display. */
  reglue(name: string, options: { as?: string } = {}): void {
    const scrap = this.#find(this.#stored, name);
    if (scrap.error) throw new Error(this.#describe(name, scrap.error));
    reglue({ ...scrap, name: options.as ?? name });
  }

  /** Displays as a summary in plain text. */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    const report = reportOf(new Map([[this.path, this]]), this.problems, undefined);
    return { "text/plain": String(report) };
  }

  #find<T>(scraps: Map<string, T>, name: string): T {
    const scrap = scraps.get(name);
    if (scrap) return scrap;
    const names = [...scraps.keys()].slice(0, 20).join(", ") + (scraps.size > 20 ? ", …" : "");
    throw new Error(`[cellwire] ${this.path} has no scrap "${name}". It has: ${names || "none"}.`);
  }

  #describe(name: string, error: string): string {
    return `[cellwire] Cannot read the scrap "${name}" of ${this.path}: ${error}.`;
  }

  #load(): Contents {
    if (this.#contents) return this.#contents;
    const json = loadNotebook(this.#file, this.path);
    if (json.stamp !== this.#stamp) {
      throw unreadable(this.path, "it has changed since its scraps were read");
    }
    this.#contents = contentsOf(json);
    return this.#contents;
  }
}

export interface LoadedNotebook {
  json: NotebookJson;
  stored: Map<string, StoredScrap>;
  scraps: Map<string, Scrap>;
}

export function pathOf(path: string | URL): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === "string") return path;
  throw new TypeError("[cellwire] A path must be a string or a file URL.");
}

export async function readScraps(
  path: string,
  names?: ReadonlySet<string>,
): Promise<LoadedNotebook> {
  const json = loadNotebook(path, path);
  const stored = findScraps(json.cells);
  const scraps = new Map<string, Scrap>();
  for (const [name, scrap] of stored) {
    if (names && !names.has(name)) stored.delete(name);
    else scraps.set(name, await decode(scrap));
  }
  return { json, stored, scraps };
}

/**
 * Reads a saved notebook and its scraps, whichever language wrote them. It needs no kernel.
 *
 * @example
 * const notebook = await readNotebook("runs/monday.ipynb");
 * notebook.get("accuracy");
 */
export async function readNotebook(path: string | URL): Promise<Notebook> {
  const file = pathOf(path);
  return new Notebook(file, await readScraps(file), true);
}
