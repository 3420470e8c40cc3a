import { basename } from "node:path";
import {
  type ErrorReport,
  NoBrowserError,
  type Output,
  type SessionNotebook,
  startHost,
  type Visitor,
} from "../../cells/host.js";
import type { StreamName } from "../../cells/process/terminal.js";
import { hub } from "../../widget/bridge/hub.js";
import type { Asset, Envelope } from "../../widget/protocol/messages.js";
import { type Owner, outside, within } from "./context.js";
import type { EndReason, SessionOptions } from "./options.js";
import { Printer } from "./printer.js";
import { redactor } from "./redactor.js";
import { type Code, Runner } from "./runner.js";
import { SessionHost } from "./session-host.js";

/** The first is shown as an error. A timer that loops each time would hold up the others for ever. */
const MAX_STOPPED_LOOPS = 2;

/** What a session has of its notebook. */
export interface Surroundings {
  notebook: SessionNotebook;
  shared: Session | undefined;
  log(text: string): void;
  describe(error: unknown): ErrorReport;
}

/** One run of a notebook, with all that its code makes. */
export class Session implements Owner {
  readonly notebook: SessionNotebook;
  readonly visitor: Visitor | undefined;
  readonly shared: Session | undefined;
  readonly redact: ((error: unknown) => string) | undefined;
  /** Every live output's id begins with it. It is no secret. */
  readonly mark: string;
  /** Whether every cell ran without failing. It is false if the session ends first. */
  readonly done: Promise<boolean>;
  host: SessionHost;
  hasEnded = false;
  /** What the notebook gave to `process.exit`. */
  exitCode: number | undefined;
  #options: Partial<SessionOptions>;
  readonly #surroundings: Surroundings;
  readonly #cleanups = new Set<() => void>();
  #printer: Printer | undefined;
  #stoppedLoops = 0;

  /** Without `code`, it only holds what others make in it. */
  constructor(surroundings: Surroundings, options: SessionOptions, code?: Code) {
    this.#surroundings = surroundings;
    this.#options = options;
    this.notebook = surroundings.notebook;
    this.visitor = options.visitor;
    this.shared = surroundings.shared;
    const { notebook, describe, log } = surroundings;
    this.redact = options.trusted ? undefined : redactor(basename(notebook.path), describe, log);
    this.host = this.#newHost();
    this.mark = this.enter(() => {
      startHost(this.host);
      return hub().session;
    });
    this.done = outside(() => this.#run(code));
  }

  /** What its pages have to load so far. */
  get assets(): Asset[] {
    return this.enter(() => hub().assets);
  }

  get console(): Console {
    this.#printer ??= new Printer(this.host);
    return this.#printer.console;
  }

  enter<T>(task: () => T): T {
    return outside(() => within({ owner: this, run: undefined }, task));
  }

  /** Takes a message from one of its pages. One that is not valid is answered with a refusal. */
  receive(envelope: unknown, buffers: Uint8Array[] = []): void {
    if (!this.hasEnded) this.enter(() => hub().receive(envelope, buffers));
  }

  send(envelope: object, buffers: Uint8Array[]): void {
    outside(() => this.#options.send?.(envelope as Envelope, buffers));
  }

  write(name: StreamName, chunk: string | Uint8Array): void {
    if (this.hasEnded) return;
    // Warnings and stacks come this way, from any package.
    const isLogged = !this.shared || (this.redact && name === "stderr");
    if (isLogged) this.#surroundings.log(Buffer.from(chunk).toString());
    else {
      this.#printer ??= new Printer(this.host);
      this.#printer.write(name, chunk);
    }
  }

  showUncaught(error: unknown): void {
    if (this.hasEnded || error instanceof NoBrowserError) return;
    this.host.publish(this.host.errorOutput(error));
  }

  onEnd(cleanup: () => void): () => void {
    if (this.hasEnded) queueMicrotask(cleanup);
    else this.#cleanups.add(cleanup);
    return () => this.#cleanups.delete(cleanup);
  }

  exit(code: number): void {
    this.exitCode ??= code;
    if (this.shared) this.end("exit");
  }

  noteLoop(): void {
    if (this.shared && ++this.#stoppedLoops >= MAX_STOPPED_LOOPS) this.end("loop");
  }

  /** Stops its work and frees all that it has. Ending it again does nothing. */
  end(reason: EndReason = "closed"): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const options = this.#options;
    this.#options = {};
    const { runs, observers } = this.host;
    const forgetCells = [...runs.keys()].flatMap(({ id }) =>
      [...observers].map((observer) => () => observer.deleted?.(id as string)),
    );
    this.enter(() => {
      for (const cleanup of [...this.#cleanups, ...forgetCells]) this.#attempt(cleanup);
    });
    this.#cleanups.clear();
    this.#printer = undefined;
    this.host.close();
    // The library's state goes with the old host. Stray code must not fall back on the process's.
    this.host = this.#newHost();
    outside(() => options.ended?.(reason));
  }

  #run(code: Code | undefined): Promise<boolean> {
    return new Promise((resolve) => {
      this.onEnd(() => resolve(false));
      queueMicrotask(() => {
        if (!code || this.hasEnded) return resolve(!code);
        new Runner(code, this.host, this.#options as SessionOptions)
          .runAll()
          .then(resolve, (error) => {
            this.#logError(error);
            resolve(false);
          });
      });
    });
  }

  #attempt(cleanup: () => void): void {
    try {
      cleanup();
    } catch (error) {
      this.#logError(error);
    }
  }

  #logError(error: unknown): void {
    const { log, describe } = this.#surroundings;
    log(`${outside(() => describe(error)).traceback.join("\n")}\n`);
  }

  #newHost(): SessionHost {
    const { describe } = this.#surroundings;
    return new SessionHost(this, {
      describe,
      output: (index, output) => this.#output(index, output),
    });
  }

  #output(index: number | undefined, output: Output): void {
    if (index !== undefined) outside(() => this.#options.output?.(index, output));
    else if (output.type === "error" && !this.hasEnded)
      this.#surroundings.log(`${output.traceback.join("\n")}\n`);
  }
}
