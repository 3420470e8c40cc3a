/** The process that runs a job's cells as a kernel would, and reports all that they do. See job.ts. */
import { writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Output, Session, SessionNotebook } from "../../cells/host.js";
import { TypeService } from "../../cells/language/type-service.js";
import { captureChildOutput } from "../../cells/process/child-output.js";
import { log } from "../../cells/process/log.js";
import { captureProcess } from "../../cells/process/streams.js";
import { CellHost } from "../../cells/run/cell-host.js";
import type { CellRun } from "../../cells/run/cell-run.js";
import { ProcessEngine } from "../../cells/run/process-engine.js";
import {
  cellsWithIds,
  checkLanguage,
  codeCellsOf,
  mayFail,
  tagsOf,
  unknownCellWarnings,
} from "../../notebook/code-cells.js";
import { loadNotebook } from "../../notebook/file.js";
import { messageOf } from "../../notebook/values.js";
import { hub } from "../../widget/bridge/hub.js";
import { codeOf, indexes, runCells } from "../run-cells.js";
import { answerTo } from "./answers.js";
import { type FromRunner, lineOf, REPORTS_FD, type ToRunner } from "./messages.js";
import { injectParameters, type Parameters } from "./parameters.js";

/** For timers that keep no process alive, as that of `AbortSignal.timeout`. */
const STALL_MS = 3000;
/** On the cells in which papermill says where an earlier run failed. */
const ERROR_MARKER = "papermill-error-cell-tag";

// Packages take this for a sign that they run under a process manager.
process.send = undefined;
let sentCount = 0;
let host: JobHost | undefined;

function send(message: FromRunner): void {
  sentCount++;
  try {
    writeFileSync(REPORTS_FD, lineOf(message));
  } catch {
    // The command has been killed, and its reaper is about to end this process.
  }
}

class JobHost extends CellHost {
  readonly session: Session;

  constructor(notebook: SessionNotebook) {
    super();
    const onEnd = (stop: () => void): (() => void) => this.owners.root.onEnd(stop);
    this.session = { host: this, notebook, enter: (task) => task(), send(): void {}, onEnd };
  }

  protected deliver(run: CellRun | undefined, output: Output): void {
    const index = run && indexes.get(run);
    // Cleanups run after the result has been saved.
    if (index !== undefined && !this.owners.root.hasEnded)
      send({ kind: "output", index, json: JSON.stringify(output) });
    else if (output.type === "error") log(output.traceback.join("\n"));
    else if (output.type === "stream") log(output.text.trimEnd());
  }
}

/** Node would exit here, where a kernel would wait for ever. */
function stalled(): Promise<string> {
  let seen = -1;
  process.channel?.unref();
  return new Promise((resolve) => {
    process.on("beforeExit", () => {
      if (seen === sentCount) resolve("This cell waits for a promise that nothing can settle.");
      else setTimeout(() => {}, STALL_MS);
      seen = sentCount;
    });
  });
}

async function start(given: string, parameters: Parameters): Promise<void> {
  const path = resolve(given);
  const folder = dirname(path);
  const notebook = loadNotebook(path, given);
  checkLanguage(notebook, given);
  const warnings = unknownCellWarnings(notebook, given).map((text) => text.trimEnd());
  notebook.cells = notebook.cells.filter((cell) => !tagsOf(cell).includes(ERROR_MARKER));
  warnings.push(...injectParameters(notebook, parameters));
  const cells = codeCellsOf(notebook, given);
  for (const cell of notebook.cells) delete cell.outputs;
  send({ kind: "loaded", notebook, folder, warnings });
  process.chdir(folder);
  process.on("exit", (code) => {
    // Only cleanups that do not await can still run.
    void host?.owners.endAll();
    send({
      kind: "done",
      failure: code ? `The notebook called process.exit(${code}).` : undefined,
    });
  });
  host = new JobHost({ path, cells: cellsWithIds(notebook) });
  captureProcess(host);
  captureChildOutput();
  const engine = new ProcessEngine(folder, new TypeService(folder));
  // The parts of the library that observe every cell must be loaded before the first one.
  await import(new URL("./index.js", import.meta.url).href);
  const running = runCells(host, cells, (cell, run) => engine.evaluate(codeOf(cell), run, true), {
    interactive: false,
    cellStarted: (index, count) => send({ kind: "started", index, count, time: Date.now() }),
    cellFinished(index, ok): void {
      send({ kind: "assets", assets: hub().assets });
      send({ kind: "finished", index, ok: ok || mayFail(notebook.cells[index]), time: Date.now() });
    },
  });
  const failure = await Promise.race([running.then(() => undefined), stalled()]);
  process.channel?.ref();
  send({ kind: "done", failure });
}

process.on("message", async (message: ToRunner) => {
  if (message.kind === "fetch") {
    const answer = await answerTo(message.query).catch(messageOf);
    send({ kind: "fetched", id: message.id, answer });
  } else if (message.kind === "end") {
    await host?.owners.endAll();
    process.exit();
  } else {
    await start(message.path, message.parameters).catch((error: unknown) =>
      send({ kind: "refused", reason: messageOf(error) }),
    );
  }
});
