import { ProtocolError } from "../protocol/decode.js";
import type { UploadPart } from "../protocol/messages.js";

/** A File that reads itself with one copy. Node's own makes two, which counts for large files. */
class UploadedFile extends File {
  override async arrayBuffer(): Promise<ArrayBuffer> {
    const bytes = new Uint8Array(this.size);
    // A buffer that is sent to a closed port is freed at once, not at some later collection.
    const { port1: bin } = new MessageChannel();
    bin.close();
    let offset = 0;
    for await (const piece of this.stream()) {
      bytes.set(piece, offset);
      offset += piece.length;
      bin.postMessage(null, [piece.buffer]);
    }
    return bytes.buffer;
  }
}

/** Gathers a body that arrives in pieces. A piece never spans two parts. */
export class Upload {
  #parts: { part: UploadPart; pieces: Blob[]; missing: number }[];
  #filling = 0;

  constructor(parts: UploadPart[]) {
    this.#parts = parts.map((part) => ({ part, pieces: [], missing: part.size }));
    this.#advance();
  }

  get isComplete(): boolean {
    return this.#filling === this.#parts.length;
  }

  add(bytes: Uint8Array): void {
    const entry = this.#parts[this.#filling];
    if (!entry || bytes.length > entry.missing) {
      throw new ProtocolError("an upload is longer than it said");
    }
    // Blobs are joined without copying, so the whole is never held twice.
    entry.pieces.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
    entry.missing -= bytes.length;
    this.#advance();
  }

  async body(): Promise<Blob | FormData> {
    const form = new FormData();
    for (const { part, pieces } of this.#parts.splice(0)) {
      const { name, filename, type } = part;
      if (name === undefined) return new Blob(pieces, { type });
      if (filename === undefined) form.append(name, await new Blob(pieces).text());
      else form.append(name, new UploadedFile(pieces, filename, { type }));
    }
    return form;
  }

  #advance(): void {
    while (this.#parts[this.#filling]?.missing === 0) this.#filling++;
  }
}
