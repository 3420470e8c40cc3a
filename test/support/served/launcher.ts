/**
 * `cellwire serve` for one notebook, whose parent process can run more cells in its first visitor's
 * session. Orders come by Node's IPC, so the server has no route that it does not always have.
 */
import { Compiler } from "../../../cells/run/compiler.js";
import { Evaluator } from "../../../cells/run/evaluator.js";
import { run } from "../../../cli/serve.js";
import type { ProgramSession, SessionOptions } from "../../../standalone/engine/index.js";
import { Program } from "../../../standalone/engine/program.js";
import { runCells } from "../../../standalone/run-cells.js";
import { App } from "../../../standalone/serve/app.js";
import type { ServedSession } from "../../../standalone/serve/served-session.js";

export type Order =
  | { type: "run"; index: number; source: string }
  | { type: "execute"; source: string }
  | { type: "clear"; index: number }
  | { type: "wait" };

export interface Answer {
  id: string;
  /** A page with this revision has the outputs so far. */
  revision: number;
  printed: string;
}

/** The index of code that has no place on the page. */
const NO_CELL = -1;

let served: ServedSession;
let session: ProgramSession;
let progress: SessionOptions;
let compiler: Compiler;
let evaluator: Evaluator;
let queue: Promise<unknown>;
let printed = "";

// The notebook has at least one cell, so these two are called before the first order.
const { prepare } = Compiler.prototype;
Compiler.prototype.prepare = function (...args) {
  compiler = this;
  return prepare.apply(this, args);
};

const { evaluate } = Evaluator.prototype;
Evaluator.prototype.evaluate = function (...args) {
  evaluator = this;
  return evaluate.apply(this, args);
};

const startServed = App.prototype.start;
App.prototype.start = function (...args) {
  if (served) throw new Error("The launcher takes one visitor.");
  served = startServed.apply(this, args);
  return served;
};

const { start } = Program.prototype;
Program.prototype.start = function (options) {
  progress = {
    ...options,
    cellStarted: (index, count) => index !== NO_CELL && options.cellStarted(index, count),
    cellFinished: (index, ok) => index !== NO_CELL && options.cellFinished(index, ok),
    output(index, output) {
      if (index !== NO_CELL || output.type === "update_display_data") options.output(index, output);
      else printed += output.text ?? output.evalue ?? "";
    },
  };
  session = start.call(this, progress);
  queue = session.done;
  return session;
};

async function obey(order: Order): Promise<void> {
  printed = "";
  if (order.type === "wait") return;
  if ("index" in order) served.outputs.add(order.index, { type: "clear_output", wait: false });
  if (order.type === "clear") return;
  const index = order.type === "run" ? order.index : NO_CELL;
  const id = order.type === "run" ? `cell-${index}` : crypto.randomUUID();
  const prepared = await compiler.prepare(order.source, "In[2]");
  const cells = [{ index, id, source: order.source, mayFail: true }];
  await session.enter(() =>
    runCells(session.host, cells, (_, run) => evaluator.evaluate(prepared, run, true), progress),
  );
  served.finishedUpTo = Number.POSITIVE_INFINITY;
}

process.on("message", ({ id, order }: { id: string; order: Order }) => {
  queue = queue.then(async () => {
    await obey(order).catch((error) => {
      printed = String(error.stack);
      console.error(printed);
    });
    process.send({ id, revision: served.outputs.revision, printed } satisfies Answer);
  });
});
process.on("disconnect", () => process.exit());

await run(process.argv.slice(3));
