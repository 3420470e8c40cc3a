/** What the kernel and the browser say to each other. Both ends compile against this file. */
import type { Delta } from "./delta.js";
import type { NotebookReport, NotebookRequest } from "./notebook.js";
import type { WidgetMessage } from "./widgets.js";

export const PROTOCOL_VERSION = 1;

export type HeaderList = [string, string][];

/** One field of a body that follows in `data` messages. A part with no name is the whole body. */
export interface UploadPart {
  name?: string;
  filename?: string;
  type: string;
  size: number;
}

export interface Settings {
  htmx: Record<string, unknown>;
  htmx2: boolean;
}

export interface Asset {
  kind: "script" | "module" | "style";
  url?: string;
  text?: string;
}

/** Where a command acts. `near` names the output in which a selector looks first. */
export interface Locator {
  selector?: string;
  displayId?: string;
  near?: string;
  all?: boolean;
}

export type Command =
  | { action: "swap"; locator: Locator; html: string; spec: string; select?: string }
  | { action: "trigger"; locator: Locator; event: string; detail?: unknown }
  | {
      action: "class";
      locator: Locator;
      change: "add" | "remove" | "toggle" | "take";
      name: string;
    }
  | {
      action: "ajax";
      locator: Locator;
      method: string;
      url: string;
      options: Record<string, unknown>;
    }
  | { action: "load"; asset: Asset };

/** A piece of a body, or one WebSocket message. */
export interface Data {
  type: "data";
  id: number;
  text?: string;
  bytes?: Uint8Array;
}

/** The end of a body or a socket. From the browser it aborts whatever is still under way. */
export interface End {
  type: "end";
  id: number;
  error?: string;
  code?: number;
}

export interface RequestMessage {
  type: "request";
  id: number;
  method: string;
  url: string;
  headers: HeaderList;
  output?: string;
  text?: string;
  parts?: UploadPart[];
  socket?: boolean;
}

/** A component's render, made of the one with version `base`, or without a base of nothing. */
export interface PatchMessage {
  type: "patch";
  view: string;
  version: number;
  base?: number;
  delta: Delta;
  /** It came outside the frames, so later patches do not build on it. */
  isPreview?: boolean;
}

export type ToKernel =
  | RequestMessage
  | Data
  | End
  | WidgetMessage
  | { type: "ready"; textOnly?: boolean }
  | { type: "credit"; id: number; pieces: number }
  | { type: "result"; id: number; error?: string }
  | { type: "watch"; view: string; version: number; hasRender?: boolean }
  | { type: "unwatch"; view: string }
  | { type: "notebook"; report: NotebookReport }
  | { type: "log"; level: string; text: string };

export type ToBrowser =
  | Data
  | End
  | WidgetMessage
  | { type: "response"; id: number; status: number; headers: HeaderList; url: string }
  | { type: "settings"; settings: Settings }
  | { type: "command"; id: number; command: Command }
  /** The first one that a page gets has the `source` of the module that handles them. */
  | { type: "notebook"; request: NotebookRequest; source?: string }
  | PatchMessage;

/** A numbered batch of messages. Without `messages` it only reports where its sender stands. */
export interface Frame {
  kind: "frame";
  /** This frame's number; without `messages`, that of the last frame sent. */
  seq: number;
  ack: number;
  messages?: unknown[];
  /** The frame's buffers, where the way between the two ends carries only text. */
  base64?: string[];
  /** Asks for an answer at once. */
  probe?: boolean;
  /** Asks for every frame after `ack` again. */
  resend?: boolean;
  /** On a page's first frame: how many of the kernel's style sheets its HTML came with. */
  styles?: number;
}

export type Payload =
  | Frame
  /** A patch from a kernel too busy to read acknowledgements. One in a frame follows later. */
  | ({ kind: "preview" } & Omit<PatchMessage, "type">)
  | { kind: "hello" }
  | { kind: "runtime"; source: string }
  | { kind: "bye" }
  | { kind: "unknown-client" }
  | { kind: "refused"; reason: string };

/** One custom message on the widget's comm. Every browser hears all, so each names its client. */
export type Envelope = Payload & { cellwire: typeof PROTOCOL_VERSION; client: string };

/** How many pieces of a response may be unread in the browser before the kernel waits. */
export const STREAM_WINDOW = 32;
/** A binary WebSocket message travels whole, so it must fit in one frame. */
export const MAX_SOCKET_BYTES = 4 * 1024 * 1024;
