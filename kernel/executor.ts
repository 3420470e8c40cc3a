import { setTimeout as delay } from "node:timers/promises";
import { inspect } from "node:util";
import { within } from "../cells/context.js";
import { describeError } from "../cells/errors/describe-error.js";
import type { ErrorReport } from "../cells/host.js";
import { Queue } from "../cells/queue.js";
import type { CellRun } from "../cells/run/cell-run.js";
import { helpTopic } from "../cells/run/command-lines.js";
import { stopFlag } from "../cells/run/guards.js";
import type { ProcessEngine } from "../cells/run/process-engine.js";
import { runCell } from "../cells/run/run-cell.js";
import { History } from "./history.js";
import type { KernelHost } from "./kernel-host.js";
import type { Link } from "./wire/link.js";
import type { Json, Request } from "./wire/messages.js";
import type { Workspace } from "./workspace.js";

/** "Run all" sends its cells one by one. Those still on their way when one fails must not run. */
const STRAGGLERS_MS = 30;

export interface Library {
  displayResult(value: unknown): void;
}

interface Parts {
  link: Link;
  host: KernelHost;
  workspace: Workspace;
  loadLibrary(): Promise<Library>;
}

/** Runs execute requests, one at a time. */
export class Executor {
  readonly history = new History();
  readonly #parts: Parts;
  readonly #queue = new Queue<{ request: Request; aborted: boolean }>();
  readonly #deleted: string[] = [];
  #library: Promise<Library> | undefined;
  #running: CellRun | undefined;
  #working = false;
  #aborting = false;
  #count = 0;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Loads what cells need before the first one runs. If that fails, the first cell shows why. */
  async prepare(): Promise<void> {
    await this.#load().catch(() => {});
  }

  enqueue(request: Request): void {
    this.#queue.push({ request, aborted: this.#aborting });
    if (!this.#working) void this.#work();
  }

  interrupt(): void {
    this.#running?.interrupt();
  }

  /** The failed cell's reply has been sent, so later requests are no longer part of that "Run all". */
  acceptAgain(): void {
    this.#aborting = false;
  }

  #load(): Promise<[ProcessEngine, Library]> {
    this.#library ??= this.#parts.loadLibrary();
    return Promise.all([this.#parts.workspace.engine(), this.#library]);
  }

  async #work(): Promise<void> {
    const { link, host } = this.#parts;
    this.#working = true;
    for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
      const { request, aborted } = next;
      host.comms.deferred.setCellRunning(true);
      link.send({ kind: "cell-status", parent: request.header, state: "busy" });
      // JupyterLab reports deleted cells with the next cell that it runs.
      for (const id of [request.metadata.deletedCells].flat())
        if (typeof id === "string") this.#deleted.push(id);
      // As in ipykernel it has no count, which front ends would show as if the cell had run.
      if (aborted) link.reply(request, { status: "aborted" }, { afterOutputs: true });
      else await this.#execute(request);
      link.send({ kind: "cell-status", parent: request.header, state: "idle" });
      host.comms.deferred.setCellRunning(false);
    }
    this.#working = false;
  }

  async #execute(request: Request): Promise<void> {
    const { link, host } = this.#parts;
    const { silent, store_history, stop_on_error, user_expressions } = request.content;
    const stored = silent !== true && store_history !== false;
    const run = host.runOf(request, stored ? ++this.#count : this.#count);
    const { source: code, count: execution_count } = run.cell;
    this.#running = run;
    if (stored) this.history.add(code);
    if (!run.silent) {
      const content = JSON.stringify({ code, execution_count });
      link.send({ kind: "output", type: "execute_input", parent: request.header, content });
    }
    const topic = helpTopic(code);
    const failure = topic ? undefined : await this.#runCell(run, stored);
    const content = failure
      ? { status: "error", ...failure }
      : {
          status: "ok",
          payload: topic ? [await this.#page(topic)] : [],
          user_expressions: await this.#evaluateAll(run, user_expressions),
        };
    await stopFlag.lowered();
    run.finished = true;
    this.#running = undefined;
    const abortQueue = failure !== undefined && !run.silent && stop_on_error !== false;
    if (abortQueue) await this.#abortQueue();
    link.reply(
      request,
      { ...content, execution_count },
      { afterOutputs: true, notify: abortQueue },
    );
  }

  async #page(topic: string): Promise<Json> {
    const { found, data } = await (await this.#parts.workspace.assistant()).inspect({
      code: topic,
    });
    const missing = { "text/plain": `[cellwire] Nothing is known about ${topic}.` };
    return { source: "page", start: 0, data: found ? data : missing };
  }

  async #abortQueue(): Promise<void> {
    this.#aborting = true;
    for (let index = 0; index < this.#queue.length; index++) {
      Object.assign(this.#queue.at(index) ?? {}, { aborted: true });
    }
    await delay(STRAGGLERS_MS);
  }

  async #runCell(run: CellRun, stored: boolean): Promise<ErrorReport | undefined> {
    // The library's observers must be in place first. If it cannot load, the cell fails with why.
    await this.prepare();
    let library: Library;
    const outcome = await runCell(this.#parts.host, run, {
      deleted: this.#deleted.splice(0),
      evaluate: async () => {
        const [engine, loaded] = await this.#load();
        library = loaded;
        return engine.evaluate(run.cell.source, run, stored);
      },
      show: (result) => library.displayResult(result),
    });
    return outcome.ok ? undefined : describeError(outcome.error);
  }

  async #evaluateAll(run: CellRun, expressions: unknown): Promise<Json> {
    const results: [string, Json][] = [];
    for (const [name, code] of Object.entries(expressions ?? {})) {
      try {
        const engine = await this.#parts.workspace.engine();
        const evaluate = (): Promise<[unknown]> => engine.evaluate(String(code), run, false);
        const [value] = await run.interruptible(
          within({ ...run.context, isCellBody: true }, evaluate),
        );
        results.push([
          name,
          { status: "ok", data: { "text/plain": inspect(value) }, metadata: {} },
        ]);
      } catch (error) {
        results.push([name, { status: "error", ...describeError(error) }]);
      }
    }
    return Object.fromEntries(results);
  }
}
