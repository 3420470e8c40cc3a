import { ProtocolError } from "../protocol/decode.js";
import { Link } from "../protocol/link.js";
import type { Frame, Payload } from "../protocol/messages.js";
import type { NotebookReport, NotebookRequest } from "../protocol/notebook.js";
import type { CellParts } from "./cell.js";

const PROBES_BEFORE_GIVING_UP = 2;

/** A notebook as one page has it. Two tabs on one file may well differ. */
export interface OpenFile {
  path: string;
  order: string[];
  readonly cells: Map<string, CellParts>;
}

export interface PageDelegate {
  post(payload: Payload): void;
  /** `isEdit` is false for a file's first report, and when only outputs have changed. */
  changed(file: OpenFile, isEdit: boolean): void;
  closed(file: OpenFile): void;
  found(id: number, file: OpenFile | undefined, isSender: boolean): void;
  gone(): void;
}

/** One front end that reports on its notebooks. */
export class Page {
  #delegate: PageDelegate;
  #link: Link<NotebookRequest>;
  #files = new Map<number, OpenFile>();
  #isEdit = false;
  #isInDoubt = false;

  constructor(delegate: PageDelegate) {
    this.#delegate = delegate;
    this.#link = new Link({
      transmit: (frame) => delegate.post(frame),
      receive: (message) => this.#receive(Object(message)),
      reject: (error) => delegate.post({ kind: "refused", reason: (error as Error).message }),
      schedule: setImmediate,
      isWaiting: () => this.#isInDoubt,
      // If it was only slow, it is told that it is unknown, and starts over.
      silent: (probes) => probes >= PROBES_BEFORE_GIVING_UP && this.close(),
    });
  }

  accept(frame: Frame): void {
    this.#isInDoubt = false;
    this.#link.accept(frame, []);
  }

  send(request: NotebookRequest): void {
    this.#link.send(request);
  }

  /** Closes it, unless it answers. */
  doubt(): void {
    this.#isInDoubt = true;
    this.#link.probe();
  }

  close(): void {
    this.#link.close();
    this.#delegate.gone();
    for (const file of this.#files.values()) this.#delegate.closed(file);
    this.#files.clear();
  }

  #receive(report: NotebookReport): void {
    if (report.type === "cell") this.#takeCell(report);
    else if (report.type === "commit") this.#commit(report);
    else if (report.type === "found")
      this.#delegate.found(report.id, this.#files.get(report.file ?? -1), report.isSender);
    else if (report.type === "closed") {
      this.#delegate.closed(this.#fileOf(report.file));
      this.#files.delete(report.file);
    }
  }

  #fileOf(number: number): OpenFile {
    const file = this.#files.get(number) ?? { path: "", order: [], cells: new Map() };
    this.#files.set(number, file);
    return file;
  }

  #takeCell(report: NotebookReport & { type: "cell" }): void {
    const { cells } = this.#fileOf(report.file);
    const { id, fields, outputs } = { ...cells.get(report.id), ...report };
    if (typeof id !== "string" || typeof fields !== "object" || !Array.isArray(outputs))
      throw new ProtocolError("a cell needs an id, fields and outputs");
    this.#isEdit ||= !!report.fields;
    cells.set(id, { id, fields, outputs });
  }

  #commit(report: NotebookReport & { type: "commit" }): void {
    const file = this.#fileOf(report.file);
    const { path, order = file.order } = report;
    if (
      typeof path !== "string" ||
      !Array.isArray(order) ||
      order.some((id) => !file.cells.has(id))
    )
      throw new ProtocolError("a notebook needs a path, and cells that have been sent");
    const isEdit = file.path !== "" && (this.#isEdit || order !== file.order || path !== file.path);
    this.#isEdit = false;
    const present = new Set(order);
    for (const id of file.cells.keys()) if (!present.has(id)) file.cells.delete(id);
    Object.assign(file, { path, order });
    this.#delegate.changed(file, isEdit);
  }
}
