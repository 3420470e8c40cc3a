/**
 * A response whose every write leaves at once, since a cell may then keep the event loop waiting.
 * Node's gzip stream needs that loop, so the pieces are deflated one by one and framed here (RFC 1952).
 */
import type { ServerResponse } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import { constants, deflateRawSync } from "node:zlib";

const PIECE_LENGTH = 64 * 1024;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255]);
const EMPTY_LAST_BLOCK = Buffer.from([3, 0]);

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** `zlib.crc32` needs Node 20.15. */
function crc32(bytes: Uint8Array, earlier: number): number {
  let crc = ~earlier;
  for (let at = 0; at < bytes.length; at++)
    crc = (CRC_TABLE[(crc ^ (bytes[at] as number)) & 255] as number) ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Short pieces, so that a reader who stops makes the server copy little. */
function* piecesOf(parts: string[]): Generator<string> {
  let piece = "";
  for (const part of parts) {
    for (let start = 0, end = 0; start < part.length; start = end) {
      end = start + PIECE_LENGTH;
      // Each piece is encoded by itself, so a surrogate pair stays whole.
      if ((part.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      piece += part.slice(start, end);
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = "";
    }
  }
  if (piece) yield piece;
}

export class PageStream {
  #response: ServerResponse;
  #gzip: { crc: number; size: number; previous?: Buffer } | undefined;

  constructor(response: ServerResponse, isGzip: boolean) {
    this.#response = response;
    this.#gzip = isGzip ? { crc: 0, size: 0 } : undefined;
    response.writeHead(200, {
      "content-type": "text/html; charset=utf-8",
      "x-accel-buffering": "no",
      ...(isGzip && { "content-encoding": "gzip" }),
    });
  }

  get isClosed(): boolean {
    return this.#response.destroyed;
  }

  /** Does not wait for the reader, so the caller must bound what it writes. */
  writeNow(text: string): void {
    if (this.isClosed) return;
    // Left to itself, Node corks the socket until the next tick.
    this.#response.cork();
    this.#response.write(this.#encode(Buffer.from(text)));
    this.#response.uncork();
  }

  /** Writes no faster than the reader reads. */
  async write(parts: string[]): Promise<void> {
    for (const piece of piecesOf(parts)) {
      if (this.#response.writableNeedDrain) await this.#drained();
      if (this.isClosed) return;
      this.writeNow(piece);
      if (piece.length >= PIECE_LENGTH) await nextTurn();
    }
  }

  end(): void {
    if (!this.#gzip) return void this.#response.end();
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(this.#gzip.crc, 0);
    trailer.writeUInt32LE(this.#gzip.size >>> 0, 4);
    this.#response.end(Buffer.concat([EMPTY_LAST_BLOCK, trailer]));
  }

  #encode(bytes: Buffer): Buffer {
    if (!this.#gzip) return bytes;
    const { crc, size, previous } = this.#gzip;
    this.#gzip = { crc: crc32(bytes, crc), size: size + bytes.length, previous: bytes };
    const options = { finishFlush: constants.Z_SYNC_FLUSH, dictionary: previous };
    const deflated = deflateRawSync(bytes, options);
    return previous ? deflated : Buffer.concat([GZIP_HEADER, deflated]);
  }

  #drained(): Promise<void> {
    return new Promise((resolve) => {
      const settle = (): void => {
        this.#response.off("drain", settle).off("close", settle);
        resolve();
      };
      this.#response.on("drain", settle).on("close", settle);
    });
  }
}
