import type { Output, Visitor } from "../../cells/host.js";
import type { Envelope } from "../../widget/protocol/messages.js";

/** "exit" is a call of `process.exit`, and "loop" a second loop that had to be stopped. */
export type EndReason = "closed" | "exit" | "loop";

export interface Question {
  index: number;
  message: string;
  password: boolean;
}

/** An `index` is a place among all the notebook's cells. The callbacks run outside the session. */
export interface SessionOptions {
  visitor?: Visitor | undefined;
  /** Whether a browser is expected. */
  interactive: boolean;
  /** If false, the visitor gets no source, stack or error text. The log has them, under an id. */
  trusted: boolean;
  cellStarted?(index: number, count: number): void;
  output?(index: number, output: Output): void;
  /** The cell's code has run to its end. Its result is yet to be shown. */
  cellEvaluated?(): void;
  /** After a cell that failed, no other runs, unless it is tagged `raises-exception`. */
  cellFinished?(index: number, ok: boolean): void;
  /** Is asked one question at a time. Without it, `prompt()` throws. */
  prompt?(question: Question): Promise<string>;
  /** Takes the bridge's messages. Each names the page that it is for. */
  send?(envelope: Envelope, buffers: Uint8Array[]): void;
  ended?(reason: EndReason): void;
}
