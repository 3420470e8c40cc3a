/** All that the runtime knows of the page that it runs in. */
import type { Envelope } from "../widget/protocol/messages.js";
import type { Connection } from "./link/connection.js";
import type { Reporter } from "./notebook/reporter.js";

/** A channel that is "disconnected" may be "connected" again. "closed" means that the kernel is gone. */
export type ChannelStatus = "connected" | "disconnected" | "closed";

export interface ChannelListener {
  /** Anything that the kernel sent, to any page. The runtime checks it. */
  message(content: unknown, buffers: Uint8Array[]): void;
  status(status: ChannelStatus): void;
}

/** The way to one kernel. It may lose messages: the link above it sends them again. */
export interface Channel {
  /** False where only JSON gets through. Bytes then travel as base64, and `buffers` stay empty. */
  carriesBytes(): boolean;
  send(envelope: Envelope, buffers: Uint8Array[]): void;
  listen(listener: ChannelListener, signal: AbortSignal): void;
}

export interface SavedOutput {
  "text/html": string;
  "text/plain": string;
}

/** The notebook's file, as the front end holds it. */
export interface NotebookDocument {
  /** The stored HTML of every output, drawn or not. Absent where every output is always drawn. */
  outputs?(): Iterable<string>;
  onChange?(listener: () => void, signal: AbortSignal): void;
  /** A live output now differs from what is stored. */
  markDirty?(outputId: string): void;
  /** As it saves, the front end asks what replaces each output's stored HTML, if anything does. */
  onSave(current: (storedHtml: string) => SavedOutput | undefined): void;
  /** Whether an output is shown in a file that does not use this kernel. Asked again on a change. */
  isInOtherFile?(root: Element): boolean;
}

/** Some front ends have no `confirm()` or `prompt()`, and answer later. */
export interface Dialogs {
  confirm(question: string): boolean | Promise<boolean>;
  prompt(question: string): string | null | Promise<string | null>;
}

export interface Links {
  /** Whether the front end has taken a link for one to its own files. */
  isOwn(link: Element): boolean;
  /** Lets a click open another site, with the notebook staying where it is. */
  openExternal(link: Element, click: MouseEvent): void;
}

export interface MimeBundle {
  data: Record<string, unknown>;
  metadata?: Record<string, unknown>;
}

export interface FrontEnd {
  /** The kernel's mark, with which the id of each of its outputs begins. */
  session: string;
  channel: Channel;
  /** Absent where nothing is saved. */
  document?: NotebookDocument;
  dialogs: Dialogs;
  links: Links;
  /** A style sheet that sets the `--cellwire-*` variables of docs/hosts.md. Each has a default. */
  theme: string;
  /** How old input from before an output's activation may be, and still count. Default: 10 s. */
  replayMs?: number;
  /** Keeps the front end's shortcuts from the keys that are pressed in outputs. */
  keepKeys?(isInOutput: (target: EventTarget | null) => boolean, signal: AbortSignal): void;
  /** The element around one notebook, in a page that may show several. */
  notebookOf?(element: Element): Element | null;
  /** Starts reporting on the notebook for `thisNotebook()`, with the module that the kernel sent. */
  loadReporter?(source: string, connection: Connection): Promise<Reporter>;
  /** Draws a bundle and hands the node to `show`. Default: JSON is drawn, and no other type. */
  drawBundle?(bundle: MimeBundle, show: (node: Node) => void): Promise<void>;
}
