import type { ErrorReport, Output, Session } from "../../cells/host.js";
import type { Owners } from "../../cells/owner.js";
import { Printer } from "../../cells/process/printer.js";
import { createConsole } from "../../cells/process/streams.js";
import type { StreamName } from "../../cells/process/terminal.js";
import { CellHost } from "../../cells/run/cell-host.js";
import type { CellRun } from "../../cells/run/cell-run.js";
import { indexes } from "../run-cells.js";
import { redactConsole } from "./redactor.js";

export interface HostDelegate {
  /** `index` is undefined for an output that belongs to no cell. */
  output(index: number | undefined, output: Output): void;
  describe(error: unknown): ErrorReport;
}

/** The host of one session, with its own console. */
export class SessionHost extends CellHost {
  readonly session: Session;
  readonly #delegate: HostDelegate;
  readonly #printers: Partial<Record<StreamName, Printer>> = {};
  #console: Console | undefined;

  constructor(session: Session, owners: Owners, delegate: HostDelegate) {
    super(owners);
    this.session = session;
    this.#delegate = delegate;
  }

  get console(): Console {
    this.#console ??= redactConsole(createConsole(this), this.session.redact);
    return this.#console;
  }

  printer(name: StreamName): Printer {
    this.#printers[name] ??= new Printer(this, name);
    return this.#printers[name];
  }

  /** Frees what it holds, since a package's socket or timer may keep one of its runs in memory. */
  close(): void {
    this.latest?.giveUp();
    this.observers.clear();
    this.#console = undefined;
  }

  override describeError(error: unknown): ErrorReport {
    const text = this.session.redact?.(error);
    if (!text) return this.#delegate.describe(error);
    return { ename: "Error", evalue: text, traceback: [text] };
  }

  protected deliver(run: CellRun | undefined, output: Output): void {
    this.#delegate.output(run && indexes.get(run), output);
  }
}
