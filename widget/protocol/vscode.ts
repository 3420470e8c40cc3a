/** What the VS Code extension and a notebook's page say to each other. All of it is JSON. */
import type { Envelope } from "./messages.js";

/**
 * The extension and the workspace's Cellwire are installed apart. Raise this when either would
 * misread the other: these messages, `PageRuntime`, or the lines of kernel/wire/pipe.ts.
 */
export const EXTENSION_PROTOCOL = 2;

/** An output as it is now shown. */
export interface LiveOutput {
  id: string;
  html: string;
  text: string;
}

export type Dialog = "confirm" | "prompt" | "alert";

export type ToRuntime =
  | { type: "envelope"; envelope: unknown }
  /** The stored HTML of outputs by id, where it has changed. Null for one that is gone. */
  | { type: "stored"; changes: [string, string | null][] }
  | { type: "answer"; id: number; answer: string | null }
  | { type: "closed" };

export type FromRuntime =
  | { type: "envelope"; envelope: Envelope }
  | { type: "dirty" }
  | { type: "ask"; id: number; dialog: Dialog; question: string };

export type ToPage =
  /** Asks a page that is already there to say "ready" again. */
  | { type: "hello" }
  /** The page was made anew, from older outputs. This is the HTML that they have now, by id. */
  | { type: "reloaded"; outputs: [string, string][] }
  | { type: "start"; session: string; source: string }
  | { type: "collect"; id: number }
  | (ToRuntime & { session: string });

export type FromPage =
  /** `isNew` is false in the answer to "hello". */
  | { type: "ready"; isNew: boolean }
  /** The focus has left the outputs. */
  | { type: "left" }
  | { type: "collected"; id: number; outputs: LiveOutput[] }
  | (FromRuntime & { session: string });

/** What the workspace's browser bundle gives the extension's renderer, for one kernel. */
export interface PageRuntime {
  receive(message: ToRuntime): void;
  /** The outputs that differ from what is stored. */
  collect(): LiveOutput[];
}

export type StartRuntime = (session: string, post: (message: FromRuntime) => void) => PageRuntime;
