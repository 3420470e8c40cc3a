import { dirname, resolve } from "node:path";
import { describeError } from "../../cells/errors/describe-error.js";
import {
  cellsWithIds,
  checkLanguage,
  codeCellsOf,
  unknownCellWarnings,
} from "../../notebook/code-cells.js";
import { loadNotebook, type NotebookJson } from "../../notebook/file.js";
import { compileCells } from "./compile/cells.js";
import { outside } from "./context.js";
import { Files } from "./modules/files.js";
import type { SessionOptions } from "./options.js";
import { shareProcess } from "./process.js";
import type { Code } from "./runner.js";
import { Session, type Surroundings } from "./session.js";

export interface ProgramOptions {
  /** May change the cells before they are compiled. */
  edit?(notebook: NotebookJson): void;
  /** Takes redacted errors, and what `cache` prints. By default they go to stderr. */
  log?(text: string): void;
}

/** A notebook that is compiled, and can be run any number of times at once. */
export class Program {
  readonly path: string;
  readonly folder: string;
  readonly notebook: NotebookJson;
  readonly #code: Code;
  readonly #surroundings: Surroundings;
  readonly #sessions = new Set<Session>();

  constructor(path: string, notebook: NotebookJson, code: Code, log: (text: string) => void) {
    this.path = path;
    this.folder = code.folder;
    this.notebook = notebook;
    this.#code = code;
    const sourceOf = (label: string): string | undefined =>
      code.cells.find((cell) => cell.label === label)?.code;
    const alone: Surroundings = {
      notebook: { path, cells: cellsWithIds(notebook) },
      shared: undefined,
      log: (text) => outside(() => log(text)),
      describe: (error) => describeError(error, sourceOf),
    };
    this.#surroundings = {
      ...alone,
      shared: new Session(alone, { interactive: false, trusted: true }),
    };
  }

  /** The local files that its sessions have imported so far. */
  get files(): ReadonlySet<string> {
    return this.#code.files.paths;
  }

  /** No callback is called before it has returned. */
  start(options: SessionOptions): Session {
    const session = new Session(this.#surroundings, options, this.#code);
    this.#sessions.add(session);
    session.onEnd(() => this.#sessions.delete(session));
    return session;
  }

  /** Ends its sessions, and frees what they shared. */
  close(): void {
    for (const session of this.#sessions) session.end();
    this.#surroundings.shared?.end();
    this.#code.close();
  }
}

export async function loadProgram(given: string, options: ProgramOptions = {}): Promise<Program> {
  const { edit, log = (text) => void process.stderr.write(text) } = options;
  const path = resolve(given);
  const folder = dirname(path);
  const notebook = loadNotebook(path, given);
  checkLanguage(notebook, given);
  for (const warning of unknownCellWarnings(notebook, given)) log(warning);
  edit?.(notebook);
  await shareProcess();
  const cells = await compileCells(codeCellsOf(notebook, given), folder);
  return new Program(path, notebook, { ...cells, folder, files: new Files() }, log);
}
