/** A run as nbformat 4.5, with papermill's metadata. */
import { randomUUID } from "node:crypto";
import type { MimeBundle } from "../../cells/host.js";
import { kernelSpec } from "../../kernel/spec.js";
import { kernelInfo } from "../../kernel/wire/kernel-info.js";
import { wellFormedJson } from "../../kernel/wire/well-formed.js";
import type { NotebookJson } from "../../notebook/file.js";
import { survivesStringify, writeJson } from "../../notebook/json/write.js";
import { joinLines } from "../../notebook/scraps/encoders.js";
import { isRecord } from "../../notebook/values.js";
import { type Json, sourceOf, tagsOf } from "./cells.js";
import type { CellRecord, Kept, RunRecord } from "./record.js";

const JSON_TYPE = /^application\/(.*\+)?json$/;
const TEXT_TYPE = /^(text\/|image\/svg\+xml$|application\/javascript$)/;
const CELL_ID = /^[\w-]{1,64}$/;

/** Jupyter saves text as a list of lines, for the sake of diffs. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function bundleOf(data: MimeBundle): Json {
  const entries = Object.entries(data).map(([type, content]) => {
    if (JSON_TYPE.test(type)) return [type, content];
    const joined = joinLines(content);
    const text = typeof joined === "string" ? joined : JSON.stringify(joined);
    return [type, TEXT_TYPE.test(type) ? linesOf(text) : text];
  });
  return Object.fromEntries(entries);
}

function outputOf(output: Kept, count: number): Json {
  const output_type = output.type;
  if (output.type === "stream") {
    return { name: output.name, output_type, text: linesOf(output.text) };
  }
  if (output.type === "error") {
    return { ename: output.ename, evalue: output.evalue, output_type, traceback: output.traceback };
  }
  const execution_count = output.type === "execute_result" ? count : undefined;
  const metadata = output.metadata ?? {};
  return { data: bundleOf(output.data), execution_count, metadata, output_type };
}

function timesOf(start: number | undefined, end: number | undefined): Json {
  if (start === undefined || end === undefined) {
    return { duration: null, end_time: null, start_time: null };
  }
  const written = (time: number): string => new Date(time).toISOString().replace("Z", "+00:00");
  return { duration: (end - start) / 1000, end_time: written(end), start_time: written(start) };
}

function cellMetadata(cell: Json, run: CellRecord | undefined, isReached: boolean): Json {
  // `execution` holds the times of an earlier run.
  const { execution: _earlier, ...kept } = isRecord(cell.metadata) ? cell.metadata : {};
  const status = run?.failed ? "failed" : isReached ? "completed" : "pending";
  const exception = isReached ? run?.failed === true : null;
  const papermill = { ...timesOf(run?.start, run?.end), exception, status };
  return { ...kept, papermill, tags: [...new Set(tagsOf(cell))] };
}

function cellsOf(cells: Json[], record: RunRecord, isComplete: boolean): Json[] {
  const last = isComplete ? cells.length : ([...record.cells.keys()].at(-1) ?? -1);
  const taken = new Set<unknown>();
  return cells.map((cell, index) => {
    const isUsable = typeof cell.id === "string" && CELL_ID.test(cell.id) && !taken.has(cell.id);
    const id = isUsable ? cell.id : randomUUID();
    taken.add(id);
    const run = record.cells.get(index);
    const metadata = cellMetadata(cell, run, index <= last);
    const source = linesOf(sourceOf(cell));
    if (cell.cell_type !== "code") {
      const cell_type = cell.cell_type === "markdown" ? "markdown" : "raw";
      const attachments = isRecord(cell.attachments) ? cell.attachments : undefined;
      return { attachments, cell_type, id, metadata, source };
    }
    const outputs = run?.outputs.map((output) => outputOf(output, run.count)) ?? [];
    const execution_count = run?.count ?? null;
    return { cell_type: "code", execution_count, id, metadata, outputs, source };
  });
}

export interface Circumstances {
  input: string;
  output: string;
  /** Whether every cell ran. */
  isComplete: boolean;
  failed: boolean;
}

export function ipynbOf(notebook: NotebookJson, record: RunRecord, run: Circumstances): string {
  // `widgets` holds the state of an earlier run's widgets.
  const { widgets: _earlier, ...kept } = notebook.metadata;
  const { display_name, language } = kernelSpec("");
  const metadata = {
    ...kept,
    kernelspec: { display_name, language, name: "cellwire", ...Object(kept.kernelspec) },
    language_info: kernelInfo().language_info,
    papermill: {
      default_parameters: {},
      environment_variables: {},
      parameters: {},
      ...Object(kept.papermill),
      ...timesOf(record.start, Date.now()),
      exception: run.failed || null,
      input_path: run.input,
      output_path: run.output,
    },
  };
  const cells = cellsOf(notebook.cells, record, run.isComplete);
  const json = { cells, metadata, nbformat: 4, nbformat_minor: 5 };
  // A bare NaN, as Python writes it, would keep JupyterLab from opening the file.
  const text = survivesStringify(json) ? JSON.stringify(json, null, 1) : writeJson(json, "quoted");
  return `${wellFormedJson(text)}\n`;
}
