import { setTimeout as delay, setImmediate as nextTurn } from "node:timers/promises";
import { isPromise } from "node:util/types";
import { type CellObserver, type CellOutcome, startHost } from "../../cells/host.js";
import { bindImports, type Namespace, withFramesOf } from "../../cells/modules/importer.js";
import type { CellRuntime } from "../../cells/run/evaluator.js";
import { startTiming } from "../../cells/run/timing.js";
import { Results } from "../../cells/scope/results.js";
import { displayResult } from "../../display/display.js";
import type { CodeCell, CompiledCells } from "./compile/cells.js";
import { outside, presentContext, type Run, within } from "./context.js";
import type { Files } from "./modules/files.js";
import { Instances } from "./modules/instances.js";
import type { SessionOptions } from "./options.js";
import { SessionScope } from "./scope.js";
import type { SessionHost } from "./session-host.js";

/** What all sessions of a notebook run. */
export interface Code extends CompiledCells {
  folder: string;
  files: Files;
}

/** Takes one session's cells through the steps that a kernel would. */
export class Runner {
  readonly #code: Code;
  readonly #host: SessionHost;
  readonly #options: SessionOptions;
  readonly #scope: SessionScope;
  readonly #runtime: CellRuntime;
  readonly #results: Results | undefined;
  #lastQuestion: Promise<unknown> | undefined;

  constructor(code: Code, host: SessionHost, options: SessionOptions) {
    this.#code = code;
    this.#host = host;
    this.#options = options;
    const { meta } = code.files.importer(code.folder);
    const modules = new Instances(code.files);
    const scope = new SessionScope({
      require: modules.requireFor(meta.filename),
      __dirname: code.folder,
      prompt: this.#prompt.bind(this),
    });
    const results = code.readsResults ? new Results() : undefined;
    if (results) {
      scope.offer("_", () => results.latest);
      scope.offer("Out", () => results.byCount);
    }
    async function load(specifier: string): Promise<[Namespace]> {
      try {
        return await modules.import(specifier, meta.filename);
      } catch (error) {
        throw withFramesOf(new Error(), error);
      }
    }
    this.#scope = scope;
    this.#results = results;
    this.#runtime = {
      scope,
      meta,
      import: async (specifier) => (await load(String(specifier)))[0],
      async link(specifier, names): Promise<unknown> {
        const boxed = await load(specifier);
        bindImports(specifier, boxed[0], names, scope);
        return boxed;
      },
    };
  }

  /** Resolves to whether every cell ran without failing. */
  async runAll(): Promise<boolean> {
    const { session } = this.#host;
    const options = this.#options;
    for (const cell of this.#code.cells) {
      if (session.hasEnded) return false;
      const { index, id, source, count } = cell;
      const run = this.#host.createRun(
        { id, source, count, interactive: options.interactive },
        index,
      );
      outside(() => options.cellStarted?.(index, count));
      // The cell may work without a pause, so its page first gets all that came before.
      if (options.interactive) await nextTurn();
      if (session.hasEnded) return false;
      const ok = await within({ owner: session, run }, () => this.#runCell(cell, run));
      run.isFinished = true;
      if (session.hasEnded) return false;
      outside(() => options.cellFinished?.(index, ok));
      if (!ok && !cell.mayFail) return false;
    }
    return true;
  }

  async #runCell(cell: CodeCell, run: Run): Promise<boolean> {
    let outcome: CellOutcome;
    try {
      await this.#tellObservers((observer) => observer.before?.(run.cell));
      await cell.prepare();
      if (this.#host.session.hasEnded) return false;
      const timing = cell.isTimed ? startTiming() : undefined;
      const value = (await cell.create(this.#scope.variables)(this.#runtime))?.[0];
      // The box keeps a thenable that is no promise, such as a query builder, from being run.
      const [result] = isPromise(value) && !cell.isAssignment ? [await value] : [value];
      outside(() => this.#options.cellEvaluated?.());
      if (timing) process.stdout.write(timing());
      if (!isPromise(result)) {
        this.#results?.add(run.cell, result);
        displayResult(result);
      }
      await run.outputs.drained();
      outcome = { ok: true, result };
    } catch (error) {
      if (this.#host.session.hasEnded) return false;
      this.#scope.abandon();
      run.outputs.publish(this.#host.errorOutput(error));
      outcome = { ok: false, error };
    }
    // What is due counts as the cell's. It also gives other sessions their turn.
    if (!run.cell.interactive) await delay(0);
    await nextTurn();
    await run.outputs.drained();
    await this.#tellObservers((observer) => observer.after?.(run.cell, outcome));
    await run.outputs.drained();
    return outcome.ok;
  }

  async #tellObservers(tell: (observer: CellObserver) => void | Promise<void>): Promise<void> {
    // A part of the library that a cell imports loads outside any session.
    startHost(this.#host);
    for (const observer of [...this.#host.observers]) {
      try {
        const work = tell(observer);
        if (work) await work;
      } catch (error) {
        this.#host.publish(this.#host.errorOutput(error));
      }
    }
  }

  /** The cells' `prompt`. As in a browser, a string after the message is the default answer. */
  async #prompt(message: unknown = "", more?: string | { password?: boolean }): Promise<string> {
    const run = presentContext()?.run;
    const options = this.#options;
    if (!run || run.isFinished)
      throw new Error("[cellwire] prompt() needs a running cell, and its cell has finished.");
    if (!options.prompt)
      throw new Error("[cellwire] prompt() cannot ask: this front end allows no input.");
    const fallback = typeof more === "string" ? more : "";
    const question = {
      index: run.index,
      message: fallback ? `${String(message).trimEnd()} [${fallback}]` : String(message),
      password: typeof more === "object" && more?.password === true,
    };
    const asking = Promise.resolve(this.#lastQuestion).then(() =>
      outside(() => options.prompt?.(question)),
    );
    const settled = asking.then(ignore, ignore);
    this.#lastQuestion = settled;
    run.outputs.publish(settled);
    return (await asking) || fallback;
  }
}

function ignore(): undefined {
  return undefined;
}
