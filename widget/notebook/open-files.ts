import type { ReportListener } from "../bridge/client.js";
import { ProtocolError } from "../protocol/decode.js";
import type { NotebookReport } from "../protocol/notebook.js";
import type { CellParts } from "./cell.js";

/** A notebook as one page has it. Two tabs on one file may differ. */
export interface OpenFile {
  path: string;
  order: string[];
  readonly cells: Map<string, CellParts>;
}

interface Delegate {
  /** `isEdit` is false for a file's first report, and when only outputs have changed. */
  changed(file: OpenFile, isEdit: boolean): void;
  closed(file: OpenFile): void;
  found(id: number, file: OpenFile | undefined, isSender: boolean): void;
}

/** The notebooks that one page has open, built up from its reports. */
export class OpenFiles implements ReportListener {
  readonly #delegate: Delegate;
  readonly #files = new Map<number, OpenFile>();
  #isEdit = false;

  constructor(delegate: Delegate) {
    this.#delegate = delegate;
  }

  /** The files are kept, since a page that was only slow goes on to send changes to them. */
  lost(): void {
    for (const file of this.#files.values()) this.#delegate.closed(file);
  }

  receive(report: NotebookReport): void {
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
