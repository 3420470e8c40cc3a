/** Jupyter's outputs in the form from which VS Code's own serializer writes them back unchanged. */
import { NotebookCellOutput, NotebookCellOutputItem, type Uri } from "vscode";
import type { ErrorReport, MimeBundle, Output } from "../cells/host.js";
import type { StoredOutput } from "../notebook/outputs.js";

/** A frame's place in a cell, or in a file. */
const PLACE =
  /(?<=^\s+at (?:.* \()?)(In\[(\d+)\]|(?:file:\/\/)?(?:\/|[a-z]:\\)[^<>'"]*?):(\d+):\d+(?=\)?$)/i;

/** Finds a cell by its execution count. */
export type CellFinder = (count: number) => Uri | undefined;

function itemOf([mime, value]: [string, unknown]): NotebookCellOutputItem {
  const isText = mime.startsWith("text/") || mime === "image/svg+xml";
  if (!isText && /json/i.test(mime))
    return NotebookCellOutputItem.text(JSON.stringify(value), mime);
  const text = [value].flat().join("");
  if (isText || !mime.startsWith("image/")) return NotebookCellOutputItem.text(text, mime);
  return new NotebookCellOutputItem(Buffer.from(text, "base64"), mime);
}

export function itemsOf(data: MimeBundle): NotebookCellOutputItem[] {
  return Object.entries(data).map(itemOf);
}

export function streamItem({ name, text }: Output & { type: "stream" }): NotebookCellOutputItem {
  return NotebookCellOutputItem[name === "stderr" ? "stderr" : "stdout"](text);
}

/** The links are only shown: what is saved is `originalError`. */
function errorOutput(
  { ename, evalue, traceback }: ErrorReport,
  cellOf: CellFinder,
): NotebookCellOutput {
  const link = (place: string, file: string, count: string | undefined, line: string): string => {
    const cell = count === undefined ? undefined : cellOf(Number(count));
    if (count !== undefined && !cell) return place;
    // As VS Code itself reads it: after the fragment, and counted from zero.
    const target = cell ? `${cell}?line=${Number(line) - 1}` : `${file}:${line}`;
    return `<a href='${target.replaceAll("'", "%27")}'>${place}</a>`;
  };
  const stack = traceback.map((line) => line.replace(PLACE, link)).join("\n");
  const error = { name: ename, message: evalue, stack };
  return new NotebookCellOutput([NotebookCellOutputItem.error(error)], {
    outputType: "error",
    originalError: { output_type: "error", ename, evalue, traceback },
  });
}

export function cellOutput(output: StoredOutput, cellOf: CellFinder): NotebookCellOutput {
  if (output.type === "error") return errorOutput(output, cellOf);
  // `isCellwire` is for the renderer, which leaves other kernels' outputs alone. It is not saved.
  const marks = { outputType: output.type, isCellwire: true };
  if (output.type === "stream") return new NotebookCellOutput([streamItem(output)], marks);
  const { execution_count: executionCount, metadata = {} } = Object(output);
  return new NotebookCellOutput(itemsOf(output.data), { ...marks, executionCount, metadata });
}
