import { basename } from "node:path";
import { outside, returnTo } from "../../cells/context.js";
import {
  type ErrorReport,
  findSession,
  type Output,
  type Session,
  type SessionNotebook,
  startHost,
  type Visitor,
} from "../../cells/host.js";
import { isEnded, Owners } from "../../cells/owner.js";
import type { StreamName } from "../../cells/process/terminal.js";
import type { PreparedCell } from "../../cells/run/compiler.js";
import { Evaluator } from "../../cells/run/evaluator.js";
import { type Ask, createPrompt } from "../../cells/run/prompt.js";
import type { SharedFiles } from "../../cells/visitors/shared-files.js";
import { VisitorLoader } from "../../cells/visitors/visitor-loader.js";
import { VisitorScope } from "../../cells/visitors/visitor-scope.js";
import type { SourceCell } from "../../notebook/code-cells.js";
import { hub } from "../../widget/bridge/hub.js";
import type { Asset, Envelope } from "../../widget/protocol/messages.js";
import { indexes, runCells } from "../run-cells.js";
import type { EndReason, SessionOptions } from "./options.js";
import { redactor, STACK_FRAME } from "./redactor.js";
import { SessionHost } from "./session-host.js";

/** The first is shown as an error. A timer that loops each time would hold up the others for ever. */
const MAX_STOPPED_LOOPS = 2;

export type CodeCell = SourceCell & PreparedCell;

/** Dependencies that all sessions of a notebook share. */
export interface Dependencies {
  notebook: SessionNotebook;
  folder: string;
  files: SharedFiles;
  cells: CodeCell[];
  /** Whether any cell can read `_` or `Out`. */
  keepsResults: boolean;
  graceMs: number;
  log(text: string): void;
  describe(error: unknown): ErrorReport;
}

/** One visitor's run of a notebook. Without `shared`, it runs no cells and only holds cached values. */
export class ProgramSession implements Session {
  readonly notebook: SessionNotebook;
  readonly visitor: Visitor | undefined;
  readonly shared: ProgramSession | undefined;
  readonly redact: Session["redact"];
  /** Every live output's id begins with it. It is no secret. */
  readonly mark: string;
  /** Whether every cell ran without failing. It is false if the session ends first. */
  readonly done: Promise<boolean>;
  /** Resolves when the session has ended, and its cleanups are done. */
  readonly cleanedUp: Promise<void>;
  host: SessionHost;
  /** What the notebook gave to `process.exit`. */
  exitCode: number | undefined;
  #options: Partial<SessionOptions>;
  readonly #dependencies: Dependencies;
  readonly #owners: Owners;
  #stoppedLoops = 0;
  #setCleanups!: (cleanups: Promise<void>) => void;

  constructor(dependencies: Dependencies, options: SessionOptions, shared?: ProgramSession) {
    const { notebook, describe, log, graceMs } = dependencies;
    this.#dependencies = dependencies;
    this.#options = options;
    this.#owners = new Owners((error) => this.#logError(error), graceMs);
    this.notebook = notebook;
    this.visitor = options.visitor;
    this.shared = shared;
    this.redact = options.trusted ? undefined : redactor(basename(notebook.path), describe, log);
    this.host = this.#newHost();
    this.mark = this.enter(() => {
      startHost(this.host);
      return hub().session;
    });
    this.cleanedUp = new Promise((resolve) => {
      this.#setCleanups = resolve;
    });
    this.done = new Promise((resolve) => {
      this.onEnd(() => resolve(false));
      const run = (): Promise<void> =>
        this.#run().then(resolve, (error) => {
          this.#logError(error);
          resolve(false);
        });
      if (shared) this.enter(() => queueMicrotask(run));
    });
  }

  get hasEnded(): boolean {
    return this.#owners.root.hasEnded;
  }

  /** What its pages have to load so far. */
  get assets(): Asset[] {
    return this.enter(() => hub().assets);
  }

  enter<T>(task: () => T): T {
    return returnTo({ session: this }, task);
  }

  /** Takes a message from one of its pages. An invalid message is refused. */
  receive(envelope: unknown, buffers: Uint8Array[] = []): void {
    if (!this.hasEnded) this.enter(() => hub().receive(envelope, buffers));
  }

  send(envelope: object, buffers: Uint8Array[]): void {
    outside(() => this.#options.send?.(envelope as Envelope, buffers));
  }

  /** Takes the arguments of a stream's `write`. */
  write(name: StreamName, chunk: string | Uint8Array, ...rest: unknown[]): void {
    const printer = this.host.printer(name);
    const text = printer.decode(chunk, ...rest);
    // Any package may write a warning or a stack to stderr.
    if (!this.shared || (this.redact && name === "stderr")) this.#dependencies.log(text);
    // Loggers write errors as text.
    else printer.print(this.redact && STACK_FRAME.test(text) ? `${this.redact(text)}\n` : text);
  }

  onEnd(stop: () => void): () => void {
    return this.#owners.root.onEnd(stop);
  }

  exit(code: number): void {
    this.exitCode ??= code;
    if (this.shared) void this.end("exit");
  }

  /** One of its loops has been stopped. */
  noteLoop(): void {
    if (this.shared && ++this.#stoppedLoops >= MAX_STOPPED_LOOPS) void this.end("loop");
  }

  /** Ends all its runs. Ending it again does nothing. */
  end(reason: EndReason = "closed"): Promise<void> {
    if (this.hasEnded) return this.cleanedUp;
    const options = this.#options;
    this.#options = {};
    this.#setCleanups(this.enter(() => this.#owners.endAll()));
    this.host.close();
    // The library's state goes with the old host. Work that is still under way gets an empty one.
    this.host = this.#newHost();
    outside(() => options.ended?.(reason));
    return this.cleanedUp;
  }

  async #run(): Promise<boolean> {
    const { files, folder, cells, keepsResults } = this.#dependencies;
    const options = this.#options as SessionOptions;
    const { prompt } = options;
    const ask: Ask | undefined =
      prompt &&
      ((run, message, password) =>
        outside(() => prompt({ index: indexes.get(run) as number, message, password })));
    const loader = new VisitorLoader(files, folder);
    const extras = { require: loader.require, __dirname: folder, prompt: createPrompt(ask) };
    const evaluator = new Evaluator(new VisitorScope(extras), loader);
    return runCells(
      this.host,
      cells,
      (cell, run) => evaluator.evaluate(cell, run, keepsResults),
      options,
    );
  }

  #logError(error: unknown): void {
    const { log, describe } = this.#dependencies;
    if (!isEnded(error)) log(`${outside(() => describe(error)).traceback.join("\n")}\n`);
  }

  #newHost(): SessionHost {
    const { describe } = this.#dependencies;
    const output = (index: number | undefined, value: Output): void => this.#output(index, value);
    return new SessionHost(this, this.#owners, { describe, output });
  }

  #output(index: number | undefined, output: Output): void {
    if (index !== undefined) outside(() => this.#options.output?.(index, output));
    // A redacted error is in the log already.
    else if (output.type === "error" && !this.redact)
      this.#dependencies.log(`${output.traceback.join("\n")}\n`);
  }
}

/** The session whose code is running. */
export function currentSession(): ProgramSession | undefined {
  return findSession() as ProgramSession | undefined;
}
