import { ProtocolError } from "./decode.js";

/** Keeps a frame, even fully escaped, under the 10 MiB at which Tornado closes a websocket. */
export const PIECE_SIZE = 512 * 1024;
const MAX_MESSAGE_SIZE = 256 * 1024 * 1024;

export interface Parcel {
  messages: unknown[];
  buffers: Uint8Array[];
  size: number;
}

type Packed = { bytes?: unknown; slice?: unknown; last?: unknown };

/** Groups messages into parcels of about one piece, slicing those that are larger. */
export function pack(messages: readonly object[]): Parcel[] {
  const parcels: Parcel[] = [];
  const parcelFor = (size: number): Parcel => {
    let parcel = parcels.at(-1);
    if (!parcel || parcel.size + size > PIECE_SIZE) {
      parcel = { messages: [], buffers: [], size: 0 };
      parcels.push(parcel);
    }
    parcel.size += size;
    return parcel;
  };
  for (const message of messages) {
    const { bytes } = message as { bytes?: Uint8Array };
    if (bytes) {
      const parcel = parcelFor(bytes.length + 32);
      parcel.messages.push({ ...message, bytes: parcel.buffers.push(bytes) - 1 });
      continue;
    }
    const json = JSON.stringify(message);
    if (json.length <= PIECE_SIZE) parcelFor(json.length).messages.push(message);
    else for (const slice of slices(json)) parcelFor(PIECE_SIZE).messages.push(slice);
  }
  return parcels;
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
