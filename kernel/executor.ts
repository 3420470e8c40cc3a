import { setTimeout as delay, setImmediate as nextTurn } from "node:timers/promises";
import { inspect, types } from "node:util";
import { causes } from "../cells/context.js";
import { describeError } from "../cells/errors/describe-error.js";
import type { CellObserver, CellOutcome, ErrorReport } from "../cells/host.js";
import { Queue } from "../cells/queue.js";
import { type CellRun, errorOutput } from "../cells/run/cell-run.js";
import { helpTopic } from "../cells/run/command-lines.js";
import type { Evaluator } from "../cells/run/evaluator.js";
import { Interrupted } from "../cells/run/interrupted.js";
import { History } from "./history.js";
import type { Interrupts } from "./interrupts.js";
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
  interrupts: Interrupts;
  workspace: Workspace;
  loadLibrary(): Promise<Library>;
}

/**
 * Lets ticks and immediates run and rejections be reported, while the cell still counts as running.
 * Timers of no delay cost a millisecond, so they are awaited only where late output goes unheard.
 */
async function whatIsDue({ cell }: CellRun): Promise<void> {
  if (!cell.interactive) await delay(0);
  await nextTurn();
}

/** Runs execute requests, one at a time. */
export class Executor {
  readonly history = new History();
  readonly #parts: Parts;
  readonly #queue = new Queue<{ request: Request; aborted: boolean }>();
  #library: Promise<Library> | undefined;
  #running: CellRun | undefined;
  #working = false;
  #aborting = false;
  #count = 0;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Loads what cells need while the user is yet to run one. A failure is the first cell's to show. */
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

  /** The reply to the failed cell has left, so what comes now was sent in knowledge of it. */
  acceptAgain(): void {
    this.#aborting = false;
  }

  #load(): Promise<[Evaluator, Library]> {
    this.#library ??= this.#parts.loadLibrary();
    return Promise.all([this.#parts.workspace.evaluator(), this.#library]);
  }

  async #work(): Promise<void> {
    const { link, host } = this.#parts;
    this.#working = true;
    for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
      const { request, aborted } = next;
      host.comms.deferred.setCellRunning(true);
      link.send({ kind: "cell-status", parent: request.header, state: "busy" });
      host.noteDeletedCells(request);
      // As in ipykernel it has no count, which front ends would show as if the cell had run.
      if (aborted) link.reply(request, { status: "aborted" }, { afterOutputs: true });
      else await this.#execute(request);
      link.send({ kind: "cell-status", parent: request.header, state: "idle" });
      host.comms.deferred.setCellRunning(false);
    }
    this.#working = false;
  }

  async #execute(request: Request): Promise<void> {
    const { link, host, interrupts } = this.#parts;
    const { silent, store_history, stop_on_error, user_expressions } = request.content;
    const stored = silent !== true && store_history !== false;
    const run = host.createRun(request, stored ? ++this.#count : this.#count);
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
    await interrupts.lowered();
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
    let outcome: CellOutcome;
    try {
      const [evaluator, library] = await this.#load();
      await this.#tellObservers(run, (observer) => observer.before?.(run.cell));
      if (run.interrupted) throw new Interrupted();
      const label = stored ? `In[${run.cell.count}]` : undefined;
      const { value, isAssignment } = await this.#asCell(run, () =>
        evaluator.evaluate(run.cell.source, label),
      );
      // The box keeps a thenable that is no promise, such as a query builder, from being run.
      const [result] =
        types.isPromise(value) && !isAssignment ? [await run.interruptible(value)] : [value];
      if (stored && !types.isPromise(result)) evaluator.results.add(run.cell, result);
      // Showing a promise would wait for it, and `job = start()` is how a cell avoids that.
      if (!run.silent && !types.isPromise(result))
        causes.run({ run, isCellBody: true }, () => library.displayResult(result));
      await run.interruptible(run.drained());
      outcome = { ok: true, result };
    } catch (error) {
      outcome = { ok: false, error };
    }
    await this.#parts.interrupts.lowered();
    const failure = outcome.ok ? undefined : describeError(outcome.error);
    if (failure) run.publish({ type: "error", ...failure });
    await whatIsDue(run);
    await run.drained();
    await this.#tellObservers(run, (observer) => observer.after?.(run.cell, outcome));
    await run.drained();
    return failure;
  }

  #asCell<T>(run: CellRun, task: () => Promise<T>): Promise<T> {
    return run.interruptible(causes.run({ run, isCellBody: true }, task));
  }

  async #tellObservers(
    run: CellRun,
    tell: (observer: CellObserver) => void | Promise<void>,
  ): Promise<void> {
    if (run.silent) return;
    for (const observer of [...this.#parts.host.observers]) {
      try {
        await run.interruptible(causes.run({ run }, tell, observer));
      } catch (error) {
        run.publish(errorOutput(error));
      }
    }
  }

  async #evaluateAll(run: CellRun, expressions: unknown): Promise<Json> {
    const results: [string, Json][] = [];
    for (const [name, code] of Object.entries(expressions ?? {})) {
      try {
        const evaluator = await this.#parts.workspace.evaluator();
        const { value } = await this.#asCell(run, () => evaluator.evaluate(String(code)));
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
