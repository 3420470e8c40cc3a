import { ProtocolError } from "./decode.js";

/** Keeps a frame, even fully escaped, under the 10 MiB at which Tornado closes a websocket. */
export const PIECE_SIZE = 512 * 1024;
const MAX_MESSAGE_SIZE = 256 * 1024 * 1024;

export interface Batch {
  messages: unknown[];
  buffers: Uint8Array[];
  size: number;
}

type Packed = { bytes?: unknown; slice?: unknown; last?: unknown };

/** Groups messages into batches of about one piece, slicing those that are larger. */
export function pack(messages: readonly object[]): Batch[] {
  const batches: Batch[] = [];
  const batchFor = (size: number): Batch => {
    let batch = batches.at(-1);
    if (!batch || batch.size + size > PIECE_SIZE) {
      batch = { messages: [], buffers: [], size: 0 };
      batches.push(batch);
    }
    batch.size += size;
    return batch;
  };
  for (const message of messages) {
    const { bytes } = message as { bytes?: Uint8Array };
    if (bytes) {
      const batch = batchFor(bytes.length + 32);
      batch.messages.push({ ...message, bytes: batch.buffers.push(bytes) - 1 });
      continue;
    }
    const json = JSON.stringify(message);
    if (json.length <= PIECE_SIZE) batchFor(json.length).messages.push(message);
    else for (const slice of slices(json)) batchFor(PIECE_SIZE).messages.push(slice);
  }
  return batches;
}

function* slices(json: string): Generator<Packed> {
  for (let start = 0, end = 0; start < json.length; start = end) {
    end = start + PIECE_SIZE;
    // Half a surrogate pair would not survive the servers on the way.
    if ((json.codePointAt(end - 1) ?? 0) > 0xffff) end--;
    yield { slice: json.slice(start, end), last: end >= json.length };
  }
}

/** Undoes `pack`, one item at a time. */
export class Unpacker {
  #sliced = "";

  /** Of the sliced message that is incomplete. */
  get heldLength(): number {
    return this.#sliced.length;
  }

  /** Returns undefined while a sliced message is incomplete. */
  unpack(item: unknown, buffers: readonly Uint8Array[]): unknown {
    const { bytes, slice, last } = Object(item) as Packed;
    if (typeof bytes === "number") {
      if (!buffers[bytes]) throw new ProtocolError(`buffer ${bytes} is missing`);
      return { ...(item as object), bytes: buffers[bytes] };
    }
    if (typeof slice !== "string") return item;
    const json = this.#sliced + slice;
    this.#sliced = "";
    if (json.length > MAX_MESSAGE_SIZE) throw new ProtocolError("a message is over 256 MiB");
    if (last) return JSON.parse(json);
    this.#sliced = json;
    return undefined;
  }
}
