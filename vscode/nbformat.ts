/** VS Code's cells and outputs as nbformat. Its own serializer is not open to extensions. */
import {
  type NotebookCell,
  NotebookCellKind,
  type NotebookCellOutput,
  type NotebookCellOutputItem,
} from "vscode";
import { toNbformat } from "../notebook/nbformat.js";
import type { StoredOutput } from "../notebook/outputs.js";

const STREAM = /^application\/vnd\.code\.notebook\.(stdout|stderr)$/;
const ERROR = "application/vnd.code.notebook.error";

const textOf = ({ data }: NotebookCellOutputItem): string => Buffer.from(data).toString();

function dataOf(item: NotebookCellOutputItem): unknown {
  const { mime, data } = item;
  if (mime.startsWith("image/") && mime !== "image/svg+xml")
    return Buffer.from(data).toString("base64");
  if (mime.startsWith("text/") || !/json/i.test(mime)) return textOf(item);
  try {
    return JSON.parse(textOf(item));
  } catch {
    // A file may hold plain text under such a type.
    return textOf(item);
  }
}

function kernelOutput({ items, metadata: more = {} }: NotebookCellOutput): StoredOutput {
  const [first] = items;
  const name = STREAM.exec(first?.mime ?? "")?.[1] as "stdout" | "stderr" | undefined;
  if (name) return { type: "stream", name, text: items.map(textOf).join("") };
  if (first?.mime === ERROR) {
    const { name = "Error", message = "", stack = "" } = JSON.parse(textOf(first));
    const shown = { ename: name, evalue: message, traceback: stack.split("\n") };
    return { ...(more.originalError ?? shown), type: "error" };
  }
  const data = Object.fromEntries(items.map((item) => [item.mime, dataOf(item)]));
  const type = more.outputType === "execute_result" ? "execute_result" : "display_data";
  return { type, data, metadata: more.metadata };
}

export function nbformatOutput(output: NotebookCellOutput): object {
  return toNbformat(kernelOutput(output), output.metadata?.executionCount ?? null);
}

/** All but the id and the outputs. */
export function nbformatFields({
  kind,
  document,
  metadata,
  executionSummary,
}: NotebookCell): object {
  const fields = { source: document.getText(), metadata: metadata.metadata ?? {} };
  const { attachments } = metadata;
  if (kind === NotebookCellKind.Markup) return { cell_type: "markdown", ...fields, attachments };
  if (document.languageId === "raw") return { cell_type: "raw", ...fields, attachments };
  return {
    cell_type: "code",
    ...fields,
    execution_count: executionSummary?.executionOrder ?? null,
  };
}
