import { setImmediate } from "node:timers/promises";
import { warnOfUnknown } from "../../display/warn.js";
import { type Problem, unreadable } from "../file.js";
import { messageOf, setField } from "../values.js";
import { findNotebooks } from "./folder.js";
import type { Scrap } from "./format.js";
import { Notebook, pathOf, readScraps } from "./notebook.js";
import { type Report, reportOf } from "./report.js";

/** How long reading may block the event loop before it yields. */
const TURN_MILLISECONDS = 20;

export interface ReadOptions {
  /** Keeps only the scraps of these names. Others are not decoded. */
  names?: readonly string[];
  /** Keeps only the notebooks that pass. */
  filter?: (notebook: Notebook, key: string) => boolean;
  /** Called after each file. */
  onProgress?: (done: number, total: number) => void;
}

/** The notebooks of a folder, as returned by `readNotebooks`. */
export class NotebookCollection {
  /** By path below the folder, without the extension, in sorted order. */
  readonly notebooks: Map<string, Notebook>;
  /** The scraps of all notebooks. If several use the same name, the last notebook wins. */
  readonly scraps = new Map<string, Scrap>();
  /** The files and the scraps that could not be read. */
  readonly problems: Problem[];
  readonly #brokenFiles: Problem[];

  constructor(notebooks: Map<string, Notebook>, brokenFiles: Problem[]) {
    const all = [...notebooks.values()];
    this.notebooks = notebooks;
    this.#brokenFiles = brokenFiles;
    this.problems = [...brokenFiles, ...all.flatMap(({ problems }) => problems)];
    for (const { scraps } of all) for (const [name, scrap] of scraps) this.scraps.set(name, scrap);
  }

  /** The notebooks that pass `test`. Unreadable files stay in `problems`. */
  filter(test: (notebook: Notebook, key: string) => boolean): NotebookCollection {
    const kept = [...this.notebooks].filter(([key, notebook]) => test(notebook, key));
    return new NotebookCollection(new Map(kept), this.#brokenFiles);
  }

  /** One record for each notebook: its key as `notebook`, its parameters and its scraps' data. */
  table(): Record<string, unknown>[] {
    return [...this.notebooks].map(([key, { parameters, scraps }]) => {
      const row: Record<string, unknown> = { notebook: key };
      for (const [name, value] of Object.entries(parameters)) {
        const isTaken = name === "notebook" || this.scraps.has(name);
        setField(row, isTaken ? `${name} (parameter)` : name, value);
      }
      for (const { name, data } of scraps.values()) {
        if (data !== undefined) setField(row, name === "notebook" ? `${name} (scrap)` : name, data);
      }
      return row;
    });
  }

  /** A value to display: each notebook's parameters, scraps and displays, and the problems. */
  report(options: { names?: readonly string[] } = {}): Report {
    return reportOf(this.notebooks, this.problems, namesOf(options));
  }

  /** Displays as a summary in plain text. */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/plain": String(this.report()) };
  }
}

// The bundler renames a class that refers to itself.
Object.defineProperty(NotebookCollection, "name", { value: "NotebookCollection" });

function namesOf({ names }: { names?: readonly string[] }): Set<string> | undefined {
  if (names === undefined || Array.isArray(names)) return names && new Set(names);
  throw new TypeError("[cellwire] names must be an array of scrap names.");
}

/**
 * Reads every notebook in a folder and below it, and keeps their scraps but not their cells.
 * A file that cannot be read is listed in `problems`.
 *
 * @example
 * const runs = await readNotebooks("runs");
 * runs.filter((run) => run.parameters.region === "north").table();
 */
export async function readNotebooks(
  folder: string | URL,
  options: ReadOptions = {},
): Promise<NotebookCollection> {
  warnOfUnknown("readNotebooks", options, ["names", "filter", "onProgress"]);
  const { filter, onProgress } = options;
  const names = namesOf(options);
  const problems: Problem[] = [];
  const paths = await findNotebooks(pathOf(folder), problems);
  const notebooks = new Map<string, Notebook>();
  let done = 0;
  let turnStart = performance.now();
  for (const [key, path] of paths) {
    try {
      notebooks.set(key, new Notebook(path, await readScraps(path, names), false));
    } catch (error) {
      const isExplained = error instanceof Error && error.message !== messageOf(error);
      problems.push({ path, message: (isExplained ? error : unreadable(path, error)).message });
    }
    const notebook = notebooks.get(key);
    if (notebook && filter && !filter(notebook, key)) notebooks.delete(key);
    onProgress?.(++done, paths.size);
    if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
    await setImmediate();
    turnStart = performance.now();
  }
  return new NotebookCollection(notebooks, problems);
}
