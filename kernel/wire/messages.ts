/** What the main thread and the socket thread say to each other. */

export type Channel = "shell" | "control" | "stdin";
export type Json = Record<string, unknown>;

/** Where a reply goes. */
export interface Sender {
  channel: Channel;
  identities: Uint8Array[];
  /** The request's header as JSON text, which is all that a child message needs of it. */
  header: string;
}

/** A message whose signature was right. */
export interface Request extends Sender {
  type: string;
  metadata: Json;
  content: Json;
  buffers: Uint8Array[];
}

/** An iopub message. Its content is JSON text already, so a value JSON refuses fails its sender. */
export interface Broadcast {
  kind: "output" | "comm";
  type: string;
  parent: string;
  content: string;
  metadata?: string;
  buffers?: Uint8Array[];
  displayId?: string;
}

export interface Stream {
  kind: "stream";
  parent: string;
  name: "stdout" | "stderr";
  text: string;
}

export interface Reply {
  kind: "reply";
  to: Sender;
  type: string;
  content: string;
  /** Waits for the outputs before it. Clients stop listening soon after an `execute_reply`. */
  afterOutputs?: boolean;
  /** Asks for a "replied" notice once it is sent. */
  notify?: boolean;
}

export interface CellStatus {
  kind: "cell-status";
  parent: string;
  state: "busy" | "idle";
}

/** The status of requests that run no cell. */
export interface Status {
  kind: "status";
  parents: string[];
  state: "busy" | "idle";
}

export type Outgoing = Broadcast | Stream | Reply | CellStatus | Status;
export type ToSockets = Outgoing | { kind: "interrupted" } | { kind: "close" };
export type FromSockets =
  { kind: "request"; request: Request } | { kind: "interrupt" | "replied" | "shutdown" };

export interface SocketsData {
  connectionFile: string;
  /** One counter: the `weight` of all that was posted and is not yet sent. */
  backlog: Int32Array;
  /** One flag, raised when the thread has closed its sockets. */
  closed: Int32Array;
  /** The memory of a `ChildWait`. */
  childWait: Int32Array;
}

/** A message weighs far more than its bytes, since only so many may leave in a second. */
export const MESSAGE_WEIGHT = 8192;
export const MAX_BACKLOG = 32 * 1024 * 1024;

export function weight(message: Outgoing): number {
  if (message.kind === "stream") return MESSAGE_WEIGHT + message.text.length;
  if (message.kind !== "output" && message.kind !== "comm") return 0;
  let size = MESSAGE_WEIGHT + message.content.length;
  for (const buffer of message.buffers ?? []) size += buffer.byteLength;
  return Math.min(size, MAX_BACKLOG);
}

/** Copies views into memory of their own. Posting a view would clone all that lies around it. */
export function ownCopies(views: Uint8Array[]): Uint8Array<ArrayBuffer>[] {
  return views.map((view) => new Uint8Array(view));
}
