import { dirname, resolve } from "node:path";
import { outside } from "../../cells/context.js";
import { describeError } from "../../cells/errors/describe-error.js";
import { TypeService } from "../../cells/language/type-service.js";
import { Compiler } from "../../cells/run/compiler.js";
import { VisitorLinker } from "../../cells/visitors/linker.js";
import { SharedFiles } from "../../cells/visitors/shared-files.js";
import {
  cellsWithIds,
  checkLanguage,
  codeCellsOf,
  unknownCellWarnings,
} from "../../notebook/code-cells.js";
import { loadNotebook, type NotebookJson } from "../../notebook/file.js";
import { codeOf } from "../run-cells.js";
import type { SessionOptions } from "./options.js";
import { shareProcess } from "./process.js";
import { type CodeCell, type Dependencies, ProgramSession } from "./session.js";

export const GRACE_MS = 10_000;

export interface ProgramOptions {
  /** How long a visitor's work may go on after their session has ended. */
  graceMs?: number;
  /** Receives redacted errors, and what `cache` prints. By default they go to stderr. */
  log?(text: string): void;
}

/** A notebook that is compiled once, and runs for any number of visitors at the same time. */
export class Program {
  readonly path: string;
  readonly folder: string;
  readonly notebook: NotebookJson;
  readonly #dependencies: Dependencies;
  readonly #types: TypeService;
  readonly #shared: ProgramSession;
  readonly #sessions = new Set<ProgramSession>();

  constructor(notebook: NotebookJson, dependencies: Dependencies, types: TypeService) {
    this.path = dependencies.notebook.path;
    this.folder = dependencies.folder;
    this.notebook = notebook;
    this.#dependencies = dependencies;
    this.#types = types;
    this.#shared = new ProgramSession(dependencies, { interactive: false, trusted: true });
  }

  /** The local files that its sessions have imported so far. */
  get files(): ReadonlySet<string> {
    return this.#dependencies.files.paths;
  }

  /** No callback is called before it has returned. */
  start(options: SessionOptions): ProgramSession {
    const session = new ProgramSession(this.#dependencies, options, this.#shared);
    this.#sessions.add(session);
    void session.cleanedUp.then(() => this.#sessions.delete(session));
    return session;
  }

  /** Ends its sessions, and then the cached values, which their cleanups may still use. */
  async close(): Promise<void> {
    this.#types.close();
    await Promise.all([...this.#sessions].map((session) => session.end()));
    await this.#shared.end();
  }
}

export async function loadProgram(given: string, options: ProgramOptions = {}): Promise<Program> {
  const { graceMs = GRACE_MS, log = (text) => void process.stderr.write(text) } = options;
  const path = resolve(given);
  const folder = dirname(path);
  const notebook = loadNotebook(path, given);
  checkLanguage(notebook, given);
  for (const warning of unknownCellWarnings(notebook, given)) log(warning);
  await shareProcess();
  const [linker, types] = [new VisitorLinker(), new TypeService(folder)];
  const compiler = new Compiler(linker, folder, types);
  const cells: CodeCell[] = [];
  // Every notebook of a server has an "In[1]", so errors look for their source here.
  const sources = new Map<string, string>();
  for (const cell of codeCellsOf(notebook, given)) {
    const label = `In[${cells.length + 1}]`;
    const prepared = await compiler.prepare(codeOf(cell), label);
    cells.push({ ...cell, ...prepared });
    sources.set(label, prepared.code);
  }
  const dependencies: Dependencies = {
    notebook: { path, cells: cellsWithIds(notebook) },
    folder,
    files: new SharedFiles(),
    cells,
    keepsResults: linker.readsResults,
    graceMs,
    log: (text) => outside(() => log(text)),
    describe: (error) => describeError(error, (label) => sources.get(label)),
  };
  return new Program(notebook, dependencies, types);
}
