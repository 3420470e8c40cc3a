import type { NotebookReport } from "../../widget/protocol/notebook.js";
import type { NotebookSource, SourceCell } from "./source.js";

const OUTPUTS_DELAY_MS = 100;
/** A large output that keeps changing is sent less often: about a megabyte a second. */
const CHARACTERS_PER_MS = 1000;
const MAX_OUTPUTS_LENGTH = 32_000_000;
const TOO_LARGE = {
  output_type: "display_data",
  data: { "text/plain": "[Too large for thisNotebook()]" },
  metadata: { cellwire: { truncated: true } },
};

/** A cell as the kernel has it, in JSON. */
interface Sent {
  fields?: string;
  outputs?: string;
  /** When its outputs may be sent again. */
  restsUntil: number;
}

/** A file that was merged by hand may repeat an id. */
function byUniqueId(cells: SourceCell[]): Map<string, SourceCell> {
  const found = new Map<string, SourceCell>();
  for (const [index, cell] of cells.entries())
    found.set(found.has(cell.id) ? `${cell.id}-${index}` : cell.id, cell);
  return found;
}

/** Sends one notebook whole, and from then on only the parts of cells that change. */
export class Changes {
  readonly file: number;
  #source: NotebookSource;
  #send: (report: NotebookReport) => void;
  #stopping = new AbortController();
  #sent = new Map<string, Sent>();
  #path: string | undefined;
  #order: string | undefined;
  #staleFields = new Set<string>();
  #staleOutputs = new Set<string>();
  #isScheduled = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(file: number, source: NotebookSource, send: (report: NotebookReport) => void) {
    this.file = file;
    this.#source = source;
    this.#send = send;
    source.watch((id, part) => this.#note(id, part), this.#stopping.signal);
    this.flush();
  }

  stop(): void {
    this.#stopping.abort();
    clearTimeout(this.#timer);
  }

  /** Sends what has changed, with the outputs whose rest is over by `time`. */
  flush(time = Infinity): void {
    if (this.#stopping.signal.aborted) return;
    const cells = byUniqueId(this.#source.cells());
    const resting = new Set<string>();
    let hasChanged = false;
    for (const [id, cell] of cells) {
      const sent = this.#sent.get(id) ?? { restsUntil: 0 };
      this.#sent.set(id, sent);
      const isStale = !sent.outputs || this.#staleOutputs.has(cell.id);
      if (isStale && sent.restsUntil > time) resting.add(cell.id);
      const fields = !sent.fields || this.#staleFields.has(cell.id) ? newFields(cell, sent) : null;
      const outputs = isStale && sent.restsUntil <= time ? newOutputs(cell, sent) : null;
      if (!fields && !outputs) continue;
      hasChanged = true;
      this.#send({ type: "cell", file: this.file, id, ...fields, ...outputs });
    }
    for (const id of this.#sent.keys()) if (!cells.has(id)) this.#sent.delete(id);
    this.#staleFields.clear();
    this.#staleOutputs = resting;
    if (resting.size > 0) this.#flushLater();
    this.#commit([...cells.keys()], hasChanged);
  }

  #commit(ids: string[], hasChanged: boolean): void {
    const { path } = this.#source;
    const order = JSON.stringify(ids);
    const isMoved = order !== this.#order;
    if (hasChanged || isMoved || path !== this.#path)
      this.#send({ type: "commit", file: this.file, path, ...(isMoved && { order: ids }) });
    this.#path = path;
    this.#order = order;
  }

  #note(id: string | undefined, part: "source" | "outputs" | undefined): void {
    if (id !== undefined) (part === "outputs" ? this.#staleOutputs : this.#staleFields).add(id);
    if (part === "outputs") this.#flushLater();
    // An edit has to reach the kernel before a cell that is run in the same turn.
    else if (part === "source" || id === undefined) this.flush(performance.now());
    else if (!this.#isScheduled) {
      this.#isScheduled = true;
      queueMicrotask(() => {
        this.#isScheduled = false;
        this.flush(performance.now());
      });
    }
  }

  #flushLater(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.flush(performance.now());
    }, OUTPUTS_DELAY_MS);
  }
}

function newFields(cell: SourceCell, sent: Sent): { fields: object } | null {
  const json = JSON.stringify(cell.fields());
  if (json === sent.fields) return null;
  sent.fields = json;
  // A copy, since the link may send it again later.
  return { fields: JSON.parse(json) };
}

function newOutputs(cell: SourceCell, sent: Sent): { outputs: object[] } | null {
  const whole = JSON.stringify(cell.outputs());
  sent.restsUntil = performance.now() + whole.length / CHARACTERS_PER_MS;
  const json = whole.length > MAX_OUTPUTS_LENGTH ? JSON.stringify([TOO_LARGE]) : whole;
  if (json === sent.outputs) return null;
  sent.outputs = json;
  return { outputs: JSON.parse(json) };
}
