/** The outputs of one run of a cell as a front end would hold them, within a limit of size. */
import type { ErrorReport, MimeBundle, Output, RichOutput } from "../../cells/host.js";

/** Sizes are in characters. */
const MAX_CELL_SIZE = 4_000_000;
const MAX_STREAM_LENGTH = 250_000;
/** What an output costs apart from its text, so that many small ones are bounded too. */
const OUTPUT_SIZE = 200;

interface Content {
  data: MimeBundle;
  metadata: Record<string, unknown>;
}

/** An output as nbformat 4 has it. */
export type NotebookOutput =
  | { output_type: "stream"; name: "stdout" | "stderr"; text: string }
  | ({ output_type: "error" } & ErrorReport)
  | ({ output_type: "display_data" } & Content)
  | ({ output_type: "execute_result"; execution_count: number } & Content);

export interface Kept {
  output: NotebookOutput;
  size: number;
  readonly owner: CellOutputs;
  readonly displayId: string | undefined;
  isAddressable: boolean;
}

/** What the outputs of all cells share. */
export interface Ledger {
  size: number;
  /** The views of each display. */
  readonly displays: Map<string, Set<Kept>>;
}

function sizeOf(output: NotebookOutput): number {
  const parts =
    "data" in output ? [...Object.values(output.data), output.metadata] : Object.values(output);
  const lengthOf = (part: unknown): number =>
    (typeof part === "string" ? part : (JSON.stringify(part) ?? "")).length;
  return parts.reduce((sum: number, part) => sum + lengthOf(part), OUTPUT_SIZE);
}

/** A slice would keep all of the text in memory. */
function copyOfEnd(text: string, length: number): string {
  return structuredClone(text.slice(-length).replace(/^[\udc00-\udfff]/, ""));
}

/** V8 keeps each piece of a joined string apart, at many times its size, until it is copied. */
function joined(text: string, more: string): string {
  const isDue = text.length >> 12 !== (text.length + more.length) >> 12;
  return isDue && more.length < MAX_STREAM_LENGTH ? structuredClone(text + more) : text + more;
}

export class CellOutputs {
  /** Whether anything has been left out to keep within the limit. */
  isTruncated = false;
  readonly #ledger: Ledger;
  readonly #count: number;
  readonly #kept = new Set<Kept>();
  #last: Kept | undefined;
  #size = 0;
  #clearsAtNext = false;

  constructor(ledger: Ledger, count: number) {
    this.#ledger = ledger;
    this.#count = count;
  }

  get all(): Kept[] {
    return [...this.#kept];
  }

  add(output: Output, isAddressable: boolean): void {
    if (output.type === "clear_output") {
      this.#clearsAtNext = output.wait;
      if (!output.wait) this.clear();
      return;
    }
    if (this.#clearsAtNext) this.clear();
    const last = this.#last?.output;
    if (output.type === "stream" && last?.output_type === "stream" && last.name === output.name) {
      this.#set(this.#last as Kept, { ...last, text: joined(last.text, output.text) });
      return;
    }
    const displayId = "data" in output ? output.displayId : undefined;
    const kept = { output: this.#shape(output), size: 0, owner: this, displayId, isAddressable };
    this.#last = kept;
    this.#kept.add(kept);
    const { displays } = this.#ledger;
    if (displayId) displays.set(displayId, (displays.get(displayId) ?? new Set<Kept>()).add(kept));
    this.#set(kept, kept.output);
  }

  update(kept: Kept, { data, metadata }: RichOutput): void {
    if ("data" in kept.output) this.#set(kept, { ...kept.output, data, metadata });
  }

  clear(): void {
    for (const kept of this.#kept) this.#remove(kept);
    this.#clearsAtNext = false;
    this.isTruncated = false;
  }

  #shape(output: Exclude<Output, { type: "clear_output" }>): NotebookOutput {
    if (output.type === "stream") {
      return { output_type: "stream", name: output.name, text: output.text };
    }
    if (output.type === "error") {
      const { ename, evalue, traceback } = output;
      return { output_type: "error", ename, evalue, traceback };
    }
    const { type, data, metadata } = output;
    return type === "execute_result"
      ? { output_type: type, execution_count: this.#count, data, metadata }
      : { output_type: "display_data", data, metadata };
  }

  #set(kept: Kept, output: NotebookOutput): void {
    kept.output = this.#withinLimit(output);
    this.#resize(kept, sizeOf(kept.output));
    for (const oldest of this.#size > MAX_CELL_SIZE ? this.#kept : []) {
      // Going well below the limit makes trimming rare.
      if (this.#size <= MAX_CELL_SIZE * 0.9) break;
      if (oldest === kept) continue;
      this.#remove(oldest);
      this.isTruncated = true;
    }
  }

  #withinLimit(output: NotebookOutput): NotebookOutput {
    const isStream = output.output_type === "stream";
    if (isStream ? output.text.length <= MAX_STREAM_LENGTH : sizeOf(output) <= MAX_CELL_SIZE) {
      return output;
    }
    this.isTruncated = true;
    if (isStream) return { ...output, text: copyOfEnd(output.text, MAX_STREAM_LENGTH / 2) };
    const note = "[Too large for the record of cells]";
    if ("data" in output) return { ...output, data: { "text/plain": note }, metadata: {} };
    return { output_type: "error", ename: "Error", evalue: note, traceback: [] };
  }

  #resize(kept: Kept, size: number): void {
    this.#size += size - kept.size;
    this.#ledger.size += size - kept.size;
    kept.size = size;
  }

  #remove(kept: Kept): void {
    this.#resize(kept, 0);
    this.#kept.delete(kept);
    if (this.#last === kept) this.#last = undefined;
    const views = this.#ledger.displays.get(kept.displayId as string);
    views?.delete(kept);
    if (views?.size === 0) this.#ledger.displays.delete(kept.displayId as string);
  }
}
