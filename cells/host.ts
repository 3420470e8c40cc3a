/** The interface between the library and whatever runs the cells: a kernel, a session or a test. */
import { currentContext } from "./context.js";
import type { Owner, Owners } from "./owner.js";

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

/** Rejects a wait for user input when no browser is attached. It is shown only if a cell awaits it. */
export class NoBrowserError extends Error {
  override name = "NoBrowserError";
}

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
   * and in batches. A response then travels alone, which is several times faster.
   */
  deferStatus?: boolean;
}

/** The request for the page, under `cellwire serve`. */
export interface Visitor {
  readonly url: string;
  readonly headers: Headers;
}

/** The file that a session runs. */
export interface SessionNotebook {
  readonly path: string;
  /** As nbformat, each with the id that its run has. */
  readonly cells: readonly { id: string; [field: string]: unknown }[];
}

/** One run of a notebook without Jupyter: a visitor's under `cellwire serve`, or `cellwire run`. */
export interface Session {
  readonly host: Host;
  readonly notebook: SessionNotebook;
  readonly visitor?: Visitor | undefined;
  /** The session in which `cache` runs for all visitors. That session has no `shared` itself. */
  readonly shared?: Session | undefined;
  /** Set if the visitor may not see errors. It logs one, and returns the text to show instead. */
  readonly redact?: ((error: unknown) => string) | undefined;
  /** Runs `task`, and whatever it starts, in this session and with none of the caller's context. */
  enter<T>(task: () => T): T;
  /** Sends a message of the bridge to the session's pages. */
  send(envelope: object, buffers: Uint8Array[]): void;
  /** Returns a function that cancels the call. */
  onEnd(stop: () => void): () => void;
}

export interface Host {
  readonly session?: Session;
  readonly owners: Owners;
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
  /** The id of the front end's connection that ran the cell. Each tab and notebook has its own. */
  senderOf?(cell: Cell): string | undefined;
  /** Runs `task`, and whatever it starts, as if `cell` had caused it. */
  runInCell<T>(cell: Cell, task: () => T): T;
  /** Owns what that run of the cell starts. */
  ownerOf(cell: Cell): Owner;
  observe(observer: CellObserver): () => void;
  /** Describes a thrown value with the cell's own lines, and without the kernel's frames. */
  describeError(error: unknown): ErrorReport;
  /** Shows an error that no code has caught, in the current cell. */
  showUncaught(error: unknown): void;
}

let current: Host | undefined;
const startedCounts = new WeakMap<Host, number>();
const starters: ((host: Host) => void)[] = [];

export function setHost(host: Host | undefined): void {
  current = host;
  if (host) startHost(host);
}

/** Calls the `onHost` functions that `host` has not seen yet. A cell's import can add more. */
export function startHost(host: Host): void {
  const due = starters.slice(startedCounts.get(host));
  startedCounts.set(host, starters.length);
  for (const start of due) start(host);
}

/** The current session, under `cellwire serve`. */
export function findSession(): Session | undefined {
  return currentContext().session;
}

export function findHost(): Host | undefined {
  return findSession()?.host ?? current;
}

/** Owns what the running code starts. It is undefined where no host runs, as in a worker. */
export function currentOwner(): Owner | undefined {
  return currentContext().owner ?? findHost()?.owners.root;
}

export function getHost(): Host {
  const host = findHost();
  if (host) return host;
  throw new Error(
    "[cellwire] No kernel is running. Run this in a notebook on the Cellwire kernel, " +
      'or call createTestHost() from "cellwire/testing" first.',
  );
}

/** Calls `start` for the current host, if there is one, and for each later one. */
export function onHost(start: (host: Host) => void): void {
  starters.push(start);
  if (current) startHost(current);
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

export interface PerSession<T> {
  (): T;
  /** The current session's state, if it has any, followed by the state of the process. */
  layers(): T[];
}

/**
 * State that is separate for each visitor's session. Outside a session the process has one state,
 * which needs no host. Packages register things there as they load, since all visitors share them.
 */
export function perSession<T>(create: () => T): PerSession<T> {
  const common = create();
  const made = new WeakMap<Host, T>();
  function own(): T {
    const host = findSession()?.host;
    if (!host) return common;
    if (!made.has(host)) made.set(host, create());
    return made.get(host) as T;
  }
  function layers(): T[] {
    const host = findSession()?.host;
    return host && made.has(host) ? [made.get(host) as T, common] : [common];
  }
  return Object.assign(own, { layers });
}

/** Identifies a cell across its runs. A cell without an id is identified by its source. */
export function cellKey(cell: Cell): string {
  return cell.id ?? cell.source;
}
