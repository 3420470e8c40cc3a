/**
 * The cells run in a process of their own. A loop that never yields would keep a signal's handler
 * from running, and a crash would take the outputs with it.
 */
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { ErrorReport } from "../../cells/host.js";
import { Reaper } from "../../cells/process/reaper.js";
import { mayFail } from "../../notebook/code-cells.js";
import type { NotebookJson } from "../../notebook/file.js";
import type { Asset } from "../../widget/protocol/messages.js";
import {
  type FromRunner,
  messageIn,
  type Query,
  REPORTS_FD,
  type Resource,
  type ToRunner,
} from "./messages.js";
import type { Parameters } from "./parameters.js";
import { RunRecord } from "./record.js";

const CLEANUPS_MS = 10_000;
const INTERRUPTED_CLEANUPS_MS = 1000;
const FETCH_MS = 10_000;
/** For outputs that are on their way when the run is stopped. */
const LAST_OUTPUTS_MS = 100;
const hasProcessGroups = process.platform !== "win32";

export interface JobListener {
  loaded(notebook: NotebookJson, warnings: string[]): void;
  cellStarted(index: number): void;
}

export class Job {
  readonly record = new RunRecord();
  /** With the cell of parameters. Absent if the job ended before it was read. */
  notebook: NotebookJson | undefined;
  folder = "";
  /** The style sheets and scripts that the cells asked a page to load. */
  assets: Asset[] = [];
  /** To why the run was cut short, if it was. It rejects if the notebook cannot be run. */
  readonly done: Promise<string | undefined>;

  readonly #runner: ChildProcess;
  readonly #listener: JobListener;
  readonly #fetches = new Map<number, (answer: Resource | Error) => void>();
  #fetchCount = 0;
  #cleanupsMs = CLEANUPS_MS;
  #isDone = false;
  #resolve!: (failure: string | undefined) => void;
  #reject!: (error: Error) => void;

  constructor(path: string, parameters: Parameters, listener: JobListener) {
    this.#listener = listener;
    this.done = new Promise((resolve, reject) => {
      [this.#resolve, this.#reject] = [resolve, reject];
    });
    this.#runner = fork(fileURLToPath(new URL("runner.js", import.meta.url)), {
      serialization: "advanced",
      stdio: ["ignore", "inherit", "inherit", "ipc", "pipe"],
      // In a group of its own, the processes that cells start can be ended with it.
      detached: hasProcessGroups,
    });
    // If this process is killed, a runner that spins could not notice.
    if (this.#runner.pid) new Reaper(this.#runner.pid);
    createInterface(this.#runner.stdio[REPORTS_FD] as Readable).on("line", (line) => {
      const message = messageIn(line);
      if (message) this.#receive(message);
    });
    // A child that outlived the runner could hold its pipes open.
    this.#runner.on("exit", () => this.close());
    this.#runner.on("error", this.#reject);
    this.#runner.on("close", (code, signal) => {
      this.#finish(
        "Crash",
        `The process that ran the cells ended with ${signal ?? `code ${code}`}.`,
      );
      for (const answer of this.#fetches.values()) answer(new Error("the cells have stopped"));
    });
    this.#send({ kind: "start", path, parameters });
  }

  /** Also those that no cell threw, such as a rejection that nothing handled. */
  errors(): { count: number; error: ErrorReport }[] {
    return [...this.record.cells]
      .filter(([index]) => !mayFail(this.notebook?.cells[index]))
      .flatMap(([, { count, outputs }]) =>
        outputs.flatMap((error) => (error.type === "error" ? { count, error } : [])),
      );
  }

  interrupt(signal: string): void {
    setTimeout(() => {
      // A second signal does not wait.
      if (this.#isDone) this.close();
      this.#cleanupsMs = INTERRUPTED_CLEANUPS_MS;
      this.#finish("Interrupted", `The run was stopped by ${signal}.`);
      void this.end();
    }, LAST_OUTPUTS_MS);
  }

  fetch(query: Query): Promise<Resource | Error> {
    if (!this.#runner.connected) return Promise.resolve(new Error("the cells have stopped"));
    const id = ++this.#fetchCount;
    return new Promise((resolve) => {
      const answer = (result: Resource | Error): void => {
        clearTimeout(timer);
        this.#fetches.delete(id);
        resolve(result);
      };
      const late = new Error(`no answer came in ${FETCH_MS / 1000} s`);
      const timer = setTimeout(answer, FETCH_MS, late);
      this.#fetches.set(id, answer);
      this.#send({ kind: "fetch", id, query });
    });
  }

  /** Lets the functions given to `onCleanup` run, unless the runner is stuck in a loop. */
  async end(): Promise<void> {
    if (this.#runner.connected) {
      this.#send({ kind: "end" });
      await Promise.race([
        once(this.#runner, "exit"),
        delay(this.#cleanupsMs, null, { ref: false }),
      ]);
    }
    this.close();
  }

  /** Ends whatever the cells have left running. */
  close(): void {
    const { pid } = this.#runner;
    try {
      if (pid) process.kill(hasProcessGroups ? -pid : pid, "SIGKILL");
    } catch {
      // Nothing was left.
    }
  }

  #send(message: ToRunner): void {
    // If the runner has died, "close" says so.
    this.#runner.send(message, () => {});
  }

  #finish(ename: string, failure: string | undefined): void {
    if (this.#isDone) return;
    this.#isDone = true;
    this.record.stop(failure === undefined ? undefined : { ename, evalue: failure });
    this.#resolve(failure);
  }

  #receive(message: FromRunner): void {
    if (message.kind === "fetched") {
      const { id, answer } = message;
      this.#fetches.get(id)?.(typeof answer === "string" ? new Error(answer) : answer);
    }
    if (this.#isDone) return;
    switch (message.kind) {
      case "refused":
        this.#reject(new Error(message.reason));
        break;
      case "loaded":
        [this.notebook, this.folder] = [message.notebook, message.folder];
        this.#listener.loaded(message.notebook, message.warnings);
        break;
      case "started":
        this.record.started(message.index, message.count, message.time);
        this.#listener.cellStarted(message.index);
        break;
      case "output":
        this.record.add(message.index, JSON.parse(message.json));
        break;
      case "finished":
        this.record.finished(message.index, message.ok, message.time);
        break;
      case "assets":
        this.assets = message.assets;
        break;
      case "done":
        this.#finish("Error", message.failure);
    }
  }
}
