/** Keeps the recorded outputs of one cell within the limits of the record. */
import {
  copyFrom,
  type OutputGroup,
  OutputList,
  type StoredOutput,
  TRIM_RATIO,
} from "../../notebook/outputs.js";

/** Sizes are in characters. */
const MAX_CELL_SIZE = 4_000_000;
const MAX_STREAM_LENGTH = 250_000;
/** Added to the size of each output, so that many small outputs are bounded too. */
const OUTPUT_OVERHEAD = 200;
const TOO_LARGE = "[Too large for the record of cells]";

/** The outputs that were published with `autoId`. */
export const addressable: WeakSet<StoredOutput> = new WeakSet();

/** An item's view is true if its display is addressable. */
export type RecordedOutputs = OutputList<boolean>;

function sizeOf(output: StoredOutput): number {
  const parts =
    "data" in output ? [...Object.values(output.data), output.metadata] : Object.values(output);
  const lengthOf = (part: unknown): number =>
    (typeof part === "string" ? part : (JSON.stringify(part) ?? "")).length;
  return parts.reduce((sum: number, part) => sum + lengthOf(part), OUTPUT_OVERHEAD);
}

function truncate(output: StoredOutput): StoredOutput {
  if (output.type === "stream")
    return { ...output, text: copyFrom(output.text, -MAX_STREAM_LENGTH / 2) };
  if ("data" in output) return { ...output, data: { "text/plain": TOO_LARGE }, metadata: {} };
  return { type: "error", ename: "Error", evalue: TOO_LARGE, traceback: [] };
}

/** V8 stores a concatenated string as its pieces, at many times its size. A copy flattens it. */
function flatten(output: StoredOutput, previous: StoredOutput): StoredOutput {
  if (output.type !== "stream" || previous.type !== "stream") return output;
  const isDue = output.text.length >> 12 !== previous.text.length >> 12;
  return isDue ? structuredClone(output) : output;
}

export function recordedOutputs(group: OutputGroup<boolean>): RecordedOutputs {
  const outputs: RecordedOutputs = new OutputList({
    group,
    sizeOf,
    store(output, previous): StoredOutput {
      const fits =
        output.type === "stream"
          ? output.text.length <= MAX_STREAM_LENGTH
          : sizeOf(output) <= MAX_CELL_SIZE;
      outputs.isTruncated ||= !fits;
      return fits ? flatten(output, previous) : truncate(output);
    },
    onChange(item, message): void {
      item.view ||= addressable.has(message);
      if (outputs.size > MAX_CELL_SIZE)
        outputs.dropWhile(() => outputs.size > MAX_CELL_SIZE * TRIM_RATIO, item);
    },
  });
  return outputs;
}
