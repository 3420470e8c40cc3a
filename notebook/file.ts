/** Reads an .ipynb file. If it cannot be read, the error says why. */
import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { lineAt, parseJson } from "./json/parse.js";
import { isRecord, messageOf } from "./values.js";

const MAX_MEGABYTES = 256;
const SHARED_BYTES = 4 * 1024 * 1024;
let sharedBuffer: WeakRef<Buffer> | undefined;

export interface NotebookJson {
  cells: Record<string, unknown>[];
  metadata: Record<string, unknown>;
  nbformat: number;
  nbformatMinor: number;
  /** The file's size and modification time, to detect that it was written again. */
  stamp: string;
}

/** A file, or one scrap in it, that could not be read. */
export interface Problem {
  readonly path: string;
  readonly scrap?: string;
  readonly message: string;
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "it does not exist",
  EACCES: "permission is denied",
  ENOTDIR: "it is not a folder",
};

export function unreadable(path: string, cause: unknown): Error {
  const reason = SYSTEM_CAUSES[Object(cause).code] ?? messageOf(cause);
  return new Error(`[cellwire] Cannot read ${path}: ${reason}.`, { cause });
}

/** A notebook starts with ASCII, so zero bytes reveal the encoding even without a byte-order mark. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00))/.test(start)) {
    throw new Error("it is in UTF-32. Save it as UTF-8");
  }
  if (/^(fffe|(?!00)..00)/.test(start)) return "utf-16le";
  return /^(feff|00(?!00))/.test(start) ? "utf-16be" : "utf-8";
}

function textOf(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-8" && isAscii(bytes)) return bytes.toString("latin1");
  if (encoding === "utf-8" && isUtf8(bytes)) return bytes.toString().replace(/^\uFEFF+/, "");
  try {
    // Decode as a stream, so that a file that ends inside a character is reported as truncated.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(text, text.indexOf("\uFFFD"));
    throw new Error(`line ${line} is not valid ${encoding.toUpperCase()}. Save it as UTF-8`);
  }
}

function parse(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    const conflict = text.search(/(?<=^|\n)(<{7}|={7}|>{7})/);
    if (conflict >= 0) {
      throw new Error(`it has merge-conflict markers at line ${lineAt(text, conflict)}`);
    }
    if (!/\S/.test(text)) throw new Error("it is empty");
    if (text.startsWith("version https://git-lfs")) {
      throw new Error("it is a Git LFS pointer. Run git lfs pull");
    }
    if (/^\s*</.test(text)) throw new Error("it is HTML or XML, not a notebook");
    throw error;
  }
}

function checkFile(stats: Stats): void {
  if (stats.isDirectory()) throw new Error("it is a folder. Use readNotebooks()");
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MAX_MEGABYTES * 1e6) {
    throw new Error(
      `it is ${Math.ceil(stats.size / 1e6)} MB, and the limit is ${MAX_MEGABYTES} MB`,
    );
  }
}

function checkNotebook(json: unknown): Omit<NotebookJson, "stamp"> {
  const { cells, metadata, nbformat, nbformat_minor } = Object(json);
  if (typeof nbformat !== "number")
    throw new Error("it is not a notebook: it has no nbformat number");
  if (nbformat !== 4) {
    const advice = nbformat < 4 ? ". Convert it with jupyter nbconvert --to notebook" : "";
    throw new Error(`nbformat ${nbformat} is not supported, only 4${advice}`);
  }
  if (!Array.isArray(cells) || !cells.every(isRecord)) {
    throw new Error("it is not a notebook: it has no list of cells");
  }
  return {
    cells,
    metadata: isRecord(metadata) ? metadata : {},
    nbformat,
    nbformatMinor: typeof nbformat_minor === "number" ? nbformat_minor : 0,
  };
}

/** The result is valid until the next call. Allocating a buffer for each file costs more than the read. */
function borrowBytes(path: string, size: number): Buffer {
  if (size >= SHARED_BYTES) return readFileSync(path);
  const buffer = sharedBuffer?.deref() ?? Buffer.allocUnsafeSlow(SHARED_BYTES);
  sharedBuffer = new WeakRef(buffer);
  const file = openSync(path, "r");
  try {
    const length = readSync(file, buffer);
    return length === size ? buffer.subarray(0, length) : readFileSync(path);
  } finally {
    closeSync(file);
  }
}

/** Synchronous, because parsing blocks anyway, and small files load several times faster this way. */
export function loadNotebook(path: string, label: string): NotebookJson {
  try {
    const stats = statSync(path);
    checkFile(stats);
    const stamp = `${stats.size} ${stats.mtimeMs}`;
    return { ...checkNotebook(parse(textOf(borrowBytes(path, stats.size)))), stamp };
  } catch (error) {
    throw unreadable(label, error);
  }
}
