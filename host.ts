/** All that the library knows of a kernel. Another kernel needs one adapter to this interface. */

export type MimeBundle = Record<string, unknown>;

/** One run of a cell. Running the cell again makes a new object with the same `id`. */
export interface Cell {
  /** The front end's id for the cell, as sent. Some front ends send none. */
  readonly id: string | undefined;
  readonly source: string;
  readonly count: number;
  /** False when the front end allows no input, as under nbclient and papermill. */
  readonly interactive: boolean;
}

export interface ErrorReport {
  ename: string;
  evalue: string;
  traceback: string[];
}

export interface RichOutput {
  type: "display_data" | "execute_result" | "update_display_data";
  data: MimeBundle;
  metadata: Record<string, unknown>;
  displayId?: string;
}

export type Output =
  | RichOutput
  | { type: "stream"; name: "stdout" | "stderr"; text: string }
  | ({ type: "error" } & ErrorReport)
  | { type: "clear_output"; wait: boolean };

export type CellOutcome = { ok: true; result: unknown } | { ok: false; error: unknown };

/** The kernel awaits `before` and `after`. One that throws is shown, and the cell goes on. */
export interface CellObserver {
  before?(cell: Cell): void | Promise<void>;
  /** Called for every output in its published order, console text and errors included. */
  output?(cell: Cell, output: Output): void;
  /** Called once the result or error is published, and before the cell counts as done. */
  after?(cell: Cell, outcome: CellOutcome): void | Promise<void>;
  /** The front end has deleted the cell with this id. JupyterLab says so when it next runs one. */
  deleted?(id: string): void;
}

export interface CommMessage {
  data: Record<string, unknown>;
  buffers?: Uint8Array[];
  metadata?: Record<string, unknown>;
}

export interface Comm {
  readonly id: string;
  /** Sent from inside `onMessage`, a message has the incoming one as its parent. */
  send(message: CommMessage): void;
  close(): void;
  onMessage?: (message: CommMessage) => void;
  /** Called when the front end closes the comm. */
  onClose?: () => void;
}

export interface CommOptions {
  /**
   * Nothing in the front end waits on this comm's busy and idle, so the kernel may send them late
   * and in batches. An answer then travels alone, which is several times faster.
   */
  deferStatus?: boolean;
}

export interface Host {
  /**
   * Adds an output to the current cell. A promise keeps its place in that cell's order, and the
   * cell is not done until it settles. A rejection is shown as an error.
   */
  publish(output: Output | Promise<Output | undefined>): void;
  /** Set by the library. `publish` asks it first, and leaves alone an output that it takes. */
  divert?: (output: Output | Promise<Output | undefined>) => boolean;
  openComm(target: string, opening: CommMessage, options?: CommOptions): Comm;
  /** Takes the comms that a front end opens on `target`. Others are closed at once. */
  acceptComms(target: string, accept: (comm: Comm, opening: CommMessage) => void): void;
  /** The cell that caused the running code, also from a later timer. */
  currentCell(): Cell | undefined;
  /** Runs `task`, and whatever it starts, as if `cell` had caused it. */
  runInCell<T>(cell: Cell, task: () => T): T;
  observe(observer: CellObserver): () => void;
  /** Describes a thrown value with the cell's own lines, and without the kernel's frames. */
  describeError(error: unknown): ErrorReport;
}

let current: Host | undefined;
const starters: ((host: Host) => void)[] = [];

export function setHost(host: Host | undefined): void {
  current = host;
  if (host) for (const start of starters) start(host);
}

export function findHost(): Host | undefined {
  return current;
}

export function getHost(): Host {
  if (current) return current;
  throw new Error(
    "[cellwire] No kernel is running. Run this in a notebook on the Cellwire kernel, " +
      'or call createTestHost() from "cellwire/testing" first.',
  );
}

/** Calls `start` for the present host, if there is one, and for each later one. */
export function onHost(start: (host: Host) => void): void {
  starters.push(start);
  if (current) start(current);
}

/** State that is made on first use and lasts as long as the host. */
export function perHost<T>(create: (host: Host) => T): () => T {
  const made = new WeakMap<Host, T>();
  return () => {
    const host = getHost();
    if (!made.has(host)) made.set(host, create(host));
    return made.get(host) as T;
  };
}

/** What stays the same when a cell runs again. Without an id, that can only be its text. */
export function cellKey(cell: Cell): string {
  return cell.id ?? cell.source;
}
