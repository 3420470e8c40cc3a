import { statSync } from "node:fs";
import { constants } from "node:os";
import { extname } from "node:path";
import { parseArgs, stripVTControlCharacters } from "node:util";
import type { NotebookJson } from "../notebook/file.js";
import { printable } from "../notebook/scraps/summary.js";
import { messageOf } from "../notebook/values.js";
import { checkDestination, writeAtomically } from "../standalone/run/destination.js";
import { ipynbOf } from "../standalone/run/ipynb.js";
import { Job } from "../standalone/run/job.js";
import { literalOf, type Parameters, readParameters } from "../standalone/run/parameters.js";
import { Progress, seconds } from "../standalone/run/progress.js";
import { UsageError } from "./usage-error.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

interface Request {
  input: string;
  output: string;
  parameters: Parameters;
}

function readArguments(args: string[]): Request {
  const options = {
    output: { type: "string", short: "o", multiple: true },
    parameter: { type: "string", short: "p", multiple: true },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  try {
    const parameters = readParameters(values.parameter ?? []);
    const [input] = positionals;
    if (!input || positionals.length > 1) throw new Error("Give one notebook.");
    const [output = `${input.replace(/\.ipynb$/i, "")}.out.ipynb`, ...more] = values.output ?? [];
    if (more.length > 0) throw new Error("Give -o once.");
    if (!/^\.(ipynb|html?)$/i.test(extname(output))) {
      throw new Error(`-o takes a file that ends in .ipynb or .html, not "${output}".`);
    }
    return { input, output, parameters };
  } catch (error) {
    throw new UsageError(printable(messageOf(error)));
  }
}

function warn(text: string): void {
  console.error(`cellwire: ${printable(text)}`);
}

function showErrors(job: Job): void {
  for (const { count, error } of job.errors()) {
    const text = error.traceback.join("\n") || `${error.ename}: ${error.evalue}`;
    warn(`In[${count}] failed:`);
    console.error(process.stderr.isTTY ? text : stripVTControlCharacters(text));
  }
}

async function save(job: Job, notebook: NotebookJson, request: Request): Promise<boolean> {
  const { input, output } = request;
  const failure = await job.done;
  const isComplete = !failure && ![...job.record.cells.values()].some(({ failed }) => failed);
  const errors = job.errors();
  const failed = !isComplete || errors.length > 0;
  showErrors(job);
  if (failure && !errors.some(({ error }) => error.evalue === failure)) warn(failure);
  const text = /\.ipynb$/i.test(output)
    ? ipynbOf(notebook, job.record, { input, output, isComplete, failed })
    : await (await import("../standalone/run/html.js")).htmlOf(job, notebook, input, warn);
  writeAtomically(output, text);
  const time = seconds(Date.now() - job.record.start);
  console.error(`Wrote ${output} after ${time}${isComplete ? "" : ", with the outputs so far"}.`);
  return !failed;
}

export async function run(args: string[]): Promise<number> {
  const request = readArguments(args);
  if (statSync(request.input, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`Cannot read ${printable(request.input)}: it is a folder. Give one notebook.`);
  }
  checkDestination(request.output, request.input);
  let progress: Progress | undefined;
  const job = new Job(request.input, request.parameters, {
    loaded({ cells }, warnings): void {
      for (const [name, value] of request.parameters)
        console.error(`${name} = ${literalOf(value)}`);
      for (const warning of warnings) warn(warning);
      progress = new Progress(cells);
    },
    cellStarted: (index) => progress?.show(index),
  });
  let stoppedWith: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      stoppedWith ??= 128 + constants.signals[signal];
      job.interrupt(signal);
    });
  }
  // A terminal that has closed, or a pipe into `head`, must not cost the outputs.
  process.stderr.on("error", () => {});
  try {
    const failure = await job.done.finally(() => progress?.clear());
    if (!job.notebook) warn(`${failure} Nothing was written.`);
    const succeeded = job.notebook && (await save(job, job.notebook, request));
    return stoppedWith ?? (succeeded ? 0 : 1);
  } finally {
    await job.end();
  }
}
