/** What `cellwire serve` and its pages say to each other, besides the bridge's envelopes. */

export const CELL_TAG = "cellwire-cell";
/** Around one output. Its `data-id` changes whenever it is to be drawn anew. */
export const OUTPUT_TAG = "cellwire-output";
export const PROMPT_CLASS = "cellwire-prompt";
export const START_OVER_ID = "cellwire-start-over";
/** The element at the page's end that holds a `PageState` as JSON. */
export const STATE_ID = "cellwire-state";
/** Under the base URL. No notebook can have this name. */
export const OWN_PATH = "_cellwire";

export interface PageState {
  /** Answers 204 while the visit lasts, and takes the page's WebSocket. */
  visitUrl: string;
  /** The mark of the session's outputs. */
  session: string;
  /** The page holds every change to the outputs up to this one. */
  revision: number;
  /** How many of the session's style sheets it holds. */
  styles: number;
  /** What a page of this visit last saved. */
  saved?: string | undefined;
}

/** A cell's outputs, in order. Those that the page has already come without `html`. */
export interface CellUpdate {
  index: number;
  isRunning: boolean;
  outputs: { id: number; html?: string }[];
}

export interface CellsMessage {
  page: "cells";
  revision: number;
  cells: CellUpdate[];
}

/** With "save", the server asks for the outputs as the page shows them, for a tab that is opening. */
export type ToPage = CellsMessage | { page: "save" };

export type FromPage =
  | { page: "answer"; id: number; text: string }
  | { page: "saved"; outputs: string }
  | { page: "start-over" };

/** The most that the server keeps of what a visit's pages save. */
export const SAVED_LENGTH = 128 * 1024;

/** Why the server closed a page's socket. After any other code, the page connects again. */
export const CLOSE = {
  /** The server is stopping. */
  stopping: 1012,
  tooFast: 1008,
  tooLarge: 1009,
  /** The notebook was saved, or the visitor asked to start over. */
  reload: 4000,
  /** The session is over, and the reason says why. */
  ended: 4001,
  /** The page is given up, and the reason says why. Its session lives on. */
  refused: 4002,
} as const;

/** JSON alone, or with buffers: the length of a JSON head, the head, then each buffer. */
export function encodeMessage(
  message: object,
  buffers: Uint8Array[] = [],
): string | Uint8Array<ArrayBuffer> {
  if (buffers.length === 0) return JSON.stringify(message);
  const sizes = buffers.map(({ length }) => length);
  const head = new TextEncoder().encode(JSON.stringify([message, sizes]));
  const bytes = new Uint8Array(sizes.reduce((sum, size) => sum + size, 4 + head.length));
  new DataView(bytes.buffer).setUint32(0, head.length);
  let offset = 4;
  for (const part of [head, ...buffers]) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

export function decodeMessage(data: string | Uint8Array): [unknown, Uint8Array[]] {
  if (typeof data === "string") return [JSON.parse(data), []];
  let offset = 4;
  const take = (size: number): Uint8Array => {
    if (!Number.isInteger(size) || size < 0 || offset + size > data.length)
      throw new RangeError("a message is shorter than it says");
    offset += size;
    // A copy, so that each view owns its whole buffer.
    return new Uint8Array(data.subarray(offset - size, offset));
  };
  const headSize = new DataView(data.buffer, data.byteOffset, data.length).getUint32(0);
  const [message, sizes] = JSON.parse(new TextDecoder().decode(take(headSize)));
  return [message, sizes.map(take)];
}
