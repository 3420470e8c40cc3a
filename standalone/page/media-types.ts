import { extname } from "node:path";
import { lookup } from "mrmime";

/** Browsers show these. mrmime leaves out the types of vendors, and those that begin with "x-". */
const UNLISTED = new Map([
  [".cur", "image/x-icon"],
  [".flac", "audio/flac"],
  [".ico", "image/x-icon"],
  [".m4v", "video/mp4"],
  [".mkv", "video/x-matroska"],
]);

/** By the file's extension. Empty if that is not known. */
export function mediaTypeOf(path: string): string {
  const extension = extname(path).toLowerCase();
  return UNLISTED.get(extension) ?? lookup(extension) ?? "";
}
