/** The process that runs a job's cells, and reports all that they do. See job.ts. */
import { writeFileSync } from "node:fs";
import { captureChildOutput } from "../../cells/process/child-output.js";
import { messageOf } from "../../notebook/values.js";
import { loadProgram, type Session } from "../engine/index.js";
import { answerTo } from "./answers.js";
import { mayFail, tagsOf } from "./cells.js";
import { type FromRunner, lineOf, REPORTS_FD, type ToRunner } from "./messages.js";
import { injectParameters, type Parameters } from "./parameters.js";

/** For timers that keep no process alive, as that of `AbortSignal.timeout`. */
const STALL_MS = 3000;
/** On the cells in which papermill says where an earlier run failed. */
const ERROR_MARKER = "papermill-error-cell-tag";

// Packages take this for a sign that they run under a process manager.
process.send = undefined;
let sentCount = 0;
let session: Session | undefined;

/** The command was killed, and so cannot end this process or its children. */
function abandon(): void {
  process.kill(process.platform === "win32" ? process.pid : -process.pid, "SIGKILL");
}

function send(message: FromRunner): void {
  sentCount++;
  const line = lineOf(message);
  try {
    writeFileSync(REPORTS_FD, line);
  } catch {
    abandon();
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

async function start(path: string, parameters: Parameters): Promise<void> {
  let warnings: string[] = [];
  const program = await loadProgram(path, {
    edit(notebook): void {
      notebook.cells = notebook.cells.filter((cell) => !tagsOf(cell).includes(ERROR_MARKER));
      warnings = injectParameters(notebook, parameters);
    },
  });
  const { notebook, folder } = program;
  for (const cell of notebook.cells) delete cell.outputs;
  send({ kind: "loaded", notebook, folder, warnings });
  process.chdir(folder);
  // The command ends children with this process's group, so none needs watching.
  captureChildOutput({ during: (block) => block() }, { adopt: () => {} });
  const running: Session = program.start({
    interactive: false,
    trusted: true,
    cellStarted: (index, count) => send({ kind: "started", index, count, time: Date.now() }),
    output: (index, output) => send({ kind: "output", index, json: JSON.stringify(output) }),
    cellFinished(index, ok): void {
      send({ kind: "assets", assets: running.assets });
      send({ kind: "finished", index, ok: ok || mayFail(notebook.cells[index]), time: Date.now() });
    },
  });
  session = running;
  const exited = (): string | undefined =>
    running.exitCode ? `The notebook called process.exit(${running.exitCode}).` : undefined;
  const failure = await Promise.race([running.done.then(exited), stalled()]);
  process.channel?.ref();
  send({ kind: "done", failure });
}

process.on("message", (message: ToRunner) => {
  if (message.kind === "fetch") {
    const { id, query } = message;
    void session
      ?.enter(() => answerTo(query))
      .catch(messageOf)
      .then((answer) => send({ kind: "fetched", id, answer }));
  } else {
    start(message.path, message.parameters).catch((error: unknown) =>
      send({ kind: "refused", reason: messageOf(error) }),
    );
  }
});
process.on("disconnect", abandon);
