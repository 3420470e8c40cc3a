import type { RequestMessage, UploadPart } from "../../widget/protocol/messages.js";
import { PIECE_SIZE } from "../../widget/protocol/packing.js";
import type { Connection } from "./connection.js";

/** Leaves room in a frame for the message around it. */
const UPLOAD_PIECE = PIECE_SIZE - 1024;

export interface Body extends Pick<RequestMessage, "text" | "parts"> {
  blobs: Blob[];
  type?: string;
}

/** A form travels field by field, so that the kernel need not parse files out of one large body. */
export function describeBody(body: BodyInit | null | undefined): Body {
  if (body === null || body === undefined) return { blobs: [] };
  if (body instanceof FormData) {
    const blobs = [...body.values()].map((value) =>
      typeof value === "string" ? new Blob([value]) : value,
    );
    const parts = [...body.keys()].map((name, index): UploadPart => {
      const { type, size, name: filename } = blobs[index] as File;
      return { name, filename, type, size };
    });
    return { parts, blobs };
  }
  const isForm = body instanceof URLSearchParams;
  const type = isForm ? "application/x-www-form-urlencoded;charset=UTF-8" : undefined;
  const content = isForm ? String(body) : body;
  if (typeof content === "string" && content.length < PIECE_SIZE)
    return { text: content, blobs: [], type };
  const blob = content instanceof Blob ? content : new Blob([content as BlobPart]);
  return { parts: [{ type: blob.type, size: blob.size }], blobs: [blob], type };
}

/** Reads each piece only when the link has room for it. */
export async function upload(
  connection: Connection,
  id: number,
  blobs: Blob[],
  isWanted: () => boolean,
  onProgress?: (loaded: number, total: number) => void,
): Promise<void> {
  const total = blobs.reduce((sum, blob) => sum + blob.size, 0);
  let loaded = 0;
  for (const blob of blobs) {
    for (let start = 0; start < blob.size; start += UPLOAD_PIECE) {
      const bytes = new Uint8Array(await blob.slice(start, start + UPLOAD_PIECE).arrayBuffer());
      if (!isWanted()) return;
      connection.send({ type: "data", id, bytes });
      await connection.room();
      loaded += bytes.length;
      onProgress?.(loaded, total);
    }
  }
}
