/** Jupyter's outputs in the form from which VS Code's own serializer writes them back unchanged. */
import { NotebookCellOutput, NotebookCellOutputItem, type Uri } from "vscode";
import type { Json } from "../kernel/wire/messages.js";

/** A frame's place in a cell, or in a file. */
const PLACE =
  /(?<=^\s+at (?:.* \()?)(In\[(\d+)\]|(?:file:\/\/)?(?:\/|[a-z]:\\)[^<>'"]*?):(\d+):\d+(?=\)?$)/i;

function itemOf([mime, value]: [string, unknown]): NotebookCellOutputItem {
  const isText = mime.startsWith("text/") || mime === "image/svg+xml";
  if (!isText && /json/i.test(mime))
    return NotebookCellOutputItem.text(JSON.stringify(value), mime);
  const text = [value].flat().join("");
  if (isText || !mime.startsWith("image/")) return NotebookCellOutputItem.text(text, mime);
  return new NotebookCellOutputItem(Buffer.from(text, "base64"), mime);
}

export function itemsOf(data: unknown): NotebookCellOutputItem[] {
  return Object.entries(data as Json).map(itemOf);
}

export function richOutput(type: string, content: Json): NotebookCellOutput {
  return new NotebookCellOutput(itemsOf(content.data), {
    outputType: type,
    executionCount: content.execution_count,
    metadata: content.metadata ?? {},
    // For the renderer, which leaves other kernels' outputs alone. It is not saved.
    isCellwire: true,
  });
}

export function streamItem({ name, text }: Json): NotebookCellOutputItem {
  return NotebookCellOutputItem[name === "stderr" ? "stderr" : "stdout"](String(text));
}

/** The links are only shown: what is saved is `originalError`. */
export function errorOutput(
  content: Json,
  cellOf: (count: number) => Uri | undefined,
): NotebookCellOutput {
  const traceback = content.traceback as string[];
  const link = (place: string, file: string, count: string | undefined, line: string): string => {
    const cell = count === undefined ? undefined : cellOf(Number(count));
    if (count !== undefined && !cell) return place;
    // As VS Code itself reads it: after the fragment, and counted from zero.
    const target = cell ? `${cell}?line=${Number(line) - 1}` : `${file}:${line}`;
    return `<a href='${target.replaceAll("'", "%27")}'>${place}</a>`;
  };
  const stack = traceback.map((line) => line.replace(PLACE, link)).join("\n");
  const error = { name: String(content.ename), message: String(content.evalue), stack };
  return new NotebookCellOutput([NotebookCellOutputItem.error(error)], {
    outputType: "error",
    originalError: { output_type: "error", ...content },
  });
}
