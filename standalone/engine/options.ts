import type { Output, Visitor } from "../../cells/host.js";
import type { Envelope } from "../../widget/protocol/messages.js";
import type { Progress } from "../run-cells.js";

/** "exit" is a call of `process.exit`, and "loop" a second loop that had to be stopped. */
export type EndReason = "closed" | "exit" | "loop";

export interface Question {
  index: number;
  message: string;
  password: boolean;
}

export interface SessionOptions extends Progress {
  visitor?: Visitor | undefined;
  /** If false, the visitor gets no source, stack or error text. The log has them, under an id. */
  trusted: boolean;
  output?(index: number, output: Output): void;
  /** Is asked one question at a time. Without it, `prompt()` throws. */
  prompt?(question: Question): Promise<string>;
  /** Receives the bridge's messages. Each names the page that it is for. */
  send?(envelope: Envelope, buffers: Uint8Array[]): void;
  ended?(reason: EndReason): void;
}
