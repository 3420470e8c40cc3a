/**
 * Parquet has no categories. pandas reads them from an Arrow schema in the file's metadata: an
 * IPC message, in FlatBuffers. Field numbers are those of Arrow's Schema.fbs and Message.fbs.
 */
import type { Column, Shape } from "./shape.js";

/** A table lists its fields by number. A number is a scalar of up to 32 bits. */
type Part = number | string | { table: (Part | undefined)[] } | { vector: Part[] };

const table = (...fields: (Part | undefined)[]): Part => ({ table: fields });

/** Every slot is four bytes wide. It is little-endian, so it can also be read as a narrower scalar. */
function flatBuffer(root: Part): Buffer {
  const words: number[] = [0];
  function addBytes(bytes: Buffer): void {
    const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
    for (let at = 0; at < padded.length; at += 4) words.push(padded.readUInt32LE(at));
  }
  function fill(slot: number, part: Part): void {
    words[slot] = typeof part === "number" ? part : (add(part) - slot) * 4;
  }
  function add(part: Exclude<Part, number>): number {
    const before = words.length;
    if (typeof part === "string") {
      words.push(Buffer.byteLength(part));
      addBytes(Buffer.from(`${part}\0`));
      return before;
    }
    const items = "table" in part ? part.table : part.vector;
    if ("table" in part) {
      const offsets = items.map((item, index) => (item === undefined ? 0 : 4 + 4 * index));
      const layout = [4 + 2 * items.length, 4 + 4 * items.length, ...offsets];
      addBytes(Buffer.from(layout.flatMap((size) => [size, 0])));
    }
    const start = words.length;
    words.push("table" in part ? (start - before) * 4 : items.length);
    for (const _ of items) words.push(0);
    for (const [index, item] of items.entries()) {
      if (item !== undefined) fill(start + 1 + index, item);
    }
    return start;
  }
  fill(0, root);
  if (words.length % 2) words.push(0);
  const framed = [0xffffffff, words.length * 4, ...words];
  const bytes = Buffer.alloc(framed.length * 4);
  for (const [index, word] of framed.entries()) bytes.writeUInt32LE(word, index * 4);
  return bytes;
}

function typeOf({ kind, unit = "MILLIS", zone }: Shape): [id: number, details: Part] {
  const types: Record<Shape["kind"], [number, Part]> = {
    null: [1, table()],
    integer: [2, table(64, 1)],
    bigint: [2, table(64, 1)],
    unsigned: [2, table(64, 0)],
    float: [3, table(2)],
    binary: [4, table()],
    string: [5, table()],
    category: [5, table()],
    boolean: [6, table()],
    date: [8, table(0)],
    timestamp: [10, table({ MILLIS: 1, MICROS: 2, NANOS: 3 }[unit], zone)],
    list: [12, table()],
    struct: [13, table()],
  };
  return types[kind];
}

function fieldOf(name: string, shape: Shape): Part {
  const children: Iterable<[string, Shape]> = shape.item
    ? [["element", shape.item]]
    : (shape.fields ?? []);
  const dictionary = shape.kind === "category" ? table(undefined, table(32, 1)) : undefined;
  const vector = [...children].map((child) => fieldOf(...child));
  return table(name, 1, ...typeOf(shape), dictionary, { vector });
}

/** If a file has an Arrow schema, pyarrow reads pandas' metadata from it, and not from the file. */
export function arrowSchema(columns: Column[], pandasMetadata: string): string {
  const [version5, schemaHeader] = [4, 1];
  const vector = columns.map(({ name, shape }) => fieldOf(name, shape));
  const schema = table(0, { vector }, { vector: [table("pandas", pandasMetadata)] });
  return flatBuffer(table(version5, schemaHeader, schema)).toString("base64");
}
