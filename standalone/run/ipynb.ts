/** A run as a notebook file, with papermill's metadata. */
import { kernelSpec } from "../../kernel/spec.js";
import { kernelInfo } from "../../kernel/wire/kernel-info.js";
import { wellFormedJson } from "../../kernel/wire/well-formed.js";
import { type CellJson, tagsOf } from "../../notebook/code-cells.js";
import type { NotebookJson } from "../../notebook/file.js";
import { toNbformat } from "../../notebook/nbformat.js";
import { isRecord } from "../../notebook/values.js";
import { serializeNotebook } from "../../notebook/write.js";
import type { CellRecord, RunRecord } from "./record.js";

function timesOf(start: number | undefined, end: number | undefined): object {
  if (start === undefined || end === undefined) {
    return { duration: null, end_time: null, start_time: null };
  }
  const written = (time: number): string => new Date(time).toISOString().replace("Z", "+00:00");
  return { duration: (end - start) / 1000, end_time: written(end), start_time: written(start) };
}

function cellMetadata(cell: CellJson, run: CellRecord | undefined, isReached: boolean): object {
  // `execution` holds the times of an earlier run.
  const { execution: _earlier, ...kept } = isRecord(cell.metadata) ? cell.metadata : {};
  const status = run?.failed ? "failed" : isReached ? "completed" : "pending";
  const exception = isReached ? run?.failed === true : null;
  const papermill = { ...timesOf(run?.start, run?.end), exception, status };
  return { ...kept, papermill, tags: [...new Set(tagsOf(cell))] };
}

export interface RunSummary {
  input: string;
  output: string;
  /** Whether every cell ran. */
  isComplete: boolean;
  failed: boolean;
}

export function ipynbOf(notebook: NotebookJson, record: RunRecord, run: RunSummary): string {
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
  const last = run.isComplete ? Infinity : ([...record.cells.keys()].at(-1) ?? -1);
  const cells = notebook.cells.map((cell, index) => {
    const ran = record.cells.get(index);
    return {
      ...cell,
      metadata: cellMetadata(cell, ran, index <= last),
      execution_count: ran?.count,
      outputs: ran?.outputs.map((output) => toNbformat(output, ran.count)),
    };
  });
  return wellFormedJson(serializeNotebook(cells, metadata));
}
