/**
 * Runs cells with either loader, and speaks the lines of kernel_driver.py, so that the kernel's
 * suites need neither Python nor a server. Usage: node engine-driver.js <loader> <folder>
 */
import fs from "node:fs";
import { createInterface } from "node:readline";
import type { Output } from "../../cells/host.js";
import { TypeService } from "../../cells/language/type-service.js";
import { captureChildOutput } from "../../cells/process/child-output.js";
import { captureProcess } from "../../cells/process/streams.js";
import { CellHost } from "../../cells/run/cell-host.js";
import type { CellRun } from "../../cells/run/cell-run.js";
import { Compiler } from "../../cells/run/compiler.js";
import { Evaluator } from "../../cells/run/evaluator.js";
import { ProcessEngine } from "../../cells/run/process-engine.js";
import { createPrompt } from "../../cells/run/prompt.js";
import { runCell } from "../../cells/run/run-cell.js";
import { VisitorLinker } from "../../cells/visitors/linker.js";
import { SharedFiles } from "../../cells/visitors/shared-files.js";
import { VisitorLoader } from "../../cells/visitors/visitor-loader.js";
import { VisitorScope } from "../../cells/visitors/visitor-scope.js";
import { displayResult } from "../../display/display.js";
import { loadProgram } from "../../standalone/engine/index.js";
import { indexes } from "../../standalone/run-cells.js";

const { writeSync } = fs;
const [loaderName, folder] = process.argv.slice(2);
/** The id of the request with each execution count. */
const parents = [""];

function say(message: object) {
  // The pipe does not block, so a write may take only a part.
  for (let rest = Buffer.from(`${JSON.stringify(message)}\n`); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }
}

function send(count: number, type: string, content: object, channel = "iopub") {
  const counted = { ...content, execution_count: count };
  say({ channel, type, parent: parents[count], content: counted, metadata: {}, buffers: [] });
}

const output = (count: number, { type, ...content }: Output) => send(count, type, content);

async function withNodeLoader() {
  const host = new (class extends CellHost {
    deliver(run: CellRun, shown: Output) {
      output(run.cell.count, shown);
    }
  })();
  captureProcess(host);
  captureChildOutput();
  const engine = new ProcessEngine(folder, new TypeService(folder));
  await import("../../api/index.js");
  const evaluate = (run: CellRun) => engine.evaluate(run.cell.source, run, true);
  return { host, enter: (task) => task(), evaluate };
}

async function withVisitorLoader() {
  fs.writeFileSync("empty.ipynb", '{ "nbformat": 4, "nbformat_minor": 5, "cells": [] }');
  const program = await loadProgram("empty.ipynb");
  const session = program.start({ interactive: true, trusted: true, output });
  const compiler = new Compiler(new VisitorLinker(), folder, new TypeService(folder));
  const loader = new VisitorLoader(new SharedFiles(), folder);
  const extras = { require: loader.require, __dirname: folder, prompt: createPrompt(undefined) };
  const evaluator = new Evaluator(new VisitorScope(extras), loader);
  const evaluate = async (run: CellRun) =>
    evaluator.evaluate(await compiler.prepare(run.cell.source, `In[${run.cell.count}]`), run, true);
  return { host: session.host, enter: (task) => session.enter(task), evaluate };
}

process.chdir(folder);
const { host, enter, evaluate } = await (loaderName === "node"
  ? withNodeLoader
  : withVisitorLoader)();
say({ pid: process.pid });
for await (const line of createInterface(process.stdin)) {
  const { id, content, metadata } = JSON.parse(line);
  const count = parents.push(id) - 1;
  const cell = { id: metadata.cellId, source: content.code, count, interactive: true };
  const run = enter(() => host.createRun(cell));
  indexes.set(run, count);
  const steps = {
    evaluate: () => evaluate(run),
    show: displayResult,
    deleted: metadata.deletedCells,
  };
  const outcome = await runCell(host, run, steps);
  run.finished = true;
  const reply = outcome.ok
    ? { status: "ok" }
    : { status: "error", ...host.describeError(outcome.error) };
  send(count, "execute_reply", reply, "shell");
  send(count, "status", { execution_state: "idle" });
}
process.exit();
