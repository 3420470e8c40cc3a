/** Converts outputs to nbformat 4, and reads the text that nbformat stores as lists of lines. */
import type { ErrorReport, MimeBundle } from "../cells/host.js";
import type { StoredOutput } from "./outputs.js";

/** In these MIME types, a list of strings is the value itself, and not a list of lines. */
export const JSON_TYPE = /^application\/(.*\+)?json$/;
export const CELL_ID = /^[\w-]{1,64}$/;

interface Content {
  data: MimeBundle;
  metadata: Record<string, unknown>;
}

/** An output in nbformat 4. */
export type NotebookOutput =
  | { output_type: "stream"; name: "stdout" | "stderr"; text: string }
  | ({ output_type: "error" } & ErrorReport)
  | ({ output_type: "display_data" } & Content)
  | ({ output_type: "execute_result"; execution_count: number } & Content);

/** `count` is the cell's execution count, which a result repeats. */
export function toNbformat(output: StoredOutput, count: number): NotebookOutput {
  if (output.type === "stream")
    return { output_type: "stream", name: output.name, text: output.text };
  if (output.type === "error") {
    const { ename, evalue, traceback } = output;
    return { output_type: "error", ename, evalue, traceback };
  }
  const content = { data: output.data, metadata: output.metadata ?? {} };
  return output.type === "execute_result"
    ? { output_type: "execute_result", execution_count: count, ...content }
    : { output_type: "display_data", ...content };
}

/** Joins a list of lines. Any other value is returned unchanged. */
export function joinLines(value: unknown): unknown {
  const isLines = Array.isArray(value) && value.every((line) => typeof line === "string");
  return isLines ? value.join("") : value;
}

export function joinBundle(bundle: MimeBundle): MimeBundle {
  return Object.fromEntries(
    Object.entries(bundle).map(([type, value]) => [
      type,
      JSON_TYPE.test(type) ? value : joinLines(value),
    ]),
  );
}
