/** Reads pandas' Parquet as an array of records. */
import {
  type FileMetaData,
  type ParquetParsers,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { setField } from "../../values.js";
import { dateAt, NANOSECONDS } from "./instants.js";
import { BIGINT_KEY } from "./shape.js";

type Convert = (value: never) => unknown;
type RangeIndex = { name: string | null; start: number; step: number };

interface PandasMetadata {
  index_columns?: (string | RangeIndex)[];
  columns?: { name: unknown; field_name: string; numpy_type: string }[];
}

interface Named {
  name: string;
  values: unknown[];
}

/** A few bytes of Parquet can expand to any number of rows, so the size is limited. */
const MAX_VALUES = 50_000_000;
const NANOSECONDS_IN: Record<string, number> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
const parsers: Partial<ParquetParsers> = {
  timestampFromMicroseconds: (count) => dateAt(count * NANOSECONDS.MICROS),
  timestampFromNanoseconds: dateAt,
  stringFromBytes: (bytes) => bytes && utf8.decode(bytes),
};

function decimalText(stored: Uint8Array | bigint | number, scale: number): string {
  const units =
    stored instanceof Uint8Array
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${Buffer.from(stored).toString("hex")}`))
      : BigInt(stored);
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  const text = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  return units < 0n ? `-${text}` : text;
}

function timeText(nanoseconds: bigint): string {
  const fraction = String(nanoseconds % 1_000_000_000n).padStart(9, "0");
  const seconds = dateAt(nanoseconds).toISOString().slice(11, 19);
  return `${seconds}.${fraction}`.replace(/\.?0*$/, "");
}

/** Replaces each value that `leaf` describes, within a column of the type `node`. */
function mapLeaf(value: unknown, node: SchemaTree, leaf: SchemaTree, convert: Convert): unknown {
  if (value === null || value === undefined) return null;
  if (node === leaf) return convert(value as never);
  const next = (from: SchemaTree): SchemaTree =>
    from.children.find(({ element }) => element.name === leaf.path[from.path.length]) as SchemaTree;
  const child = next(node);
  if (Array.isArray(value)) {
    const item = child.children.length === 1 ? next(child) : child;
    return value.map((part) => mapLeaf(part, item, leaf, convert));
  }
  const record = value as Record<string, unknown>;
  const isMap = child.element.repetition_type === "REPEATED";
  if (isMap && next(child) === child.children[0]) return record;
  for (const key of isMap ? Object.keys(record) : [child.element.name]) {
    record[key] = mapLeaf(record[key], isMap ? next(child) : child, leaf, convert);
  }
  return record;
}

function leavesOf(node: SchemaTree): SchemaTree[] {
  if (node.path.length > 1 && node.element.name === "__proto__") {
    throw new Error("a nested field named __proto__ is not supported");
  }
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}

function columnOf(raw: unknown[], node: SchemaTree, bigints: Set<unknown>, dtype = ""): unknown[] {
  let values = raw;
  for (const leaf of leavesOf(node)) {
    const { type, logical_type: logical, scale = 0 } = leaf.element;
    const map = (convert: Convert): unknown[] =>
      values.map((value) => mapLeaf(value, node, leaf, convert));
    const duration = NANOSECONDS_IN[/^timedelta64\[(\w+)\]/.exec(dtype)?.[1] ?? ""];
    if (logical?.type === "DECIMAL") values = map((stored) => decimalText(stored, scale));
    else if (logical?.type === "TIME") {
      values = map((count: bigint) => timeText(BigInt(count) * NANOSECONDS[logical.unit]));
    } else if (duration) values = map((count: bigint) => (Number(count) * duration) / 1e6);
    else if (type === "INT64" && !bigints.has(leaf.element)) {
      let fits = true;
      values = map((value: unknown) => {
        fits &&= typeof value === "bigint" && Number.isSafeInteger(Number(value));
        return value;
      });
      if (fits) values = map(Number);
    } else if (logical?.type !== "STRING") {
      // Copy byte arrays: they are views that would keep their whole Parquet page in memory.
      values = map((value: unknown) => (value instanceof Uint8Array ? value.slice() : value));
    }
  }
  return values;
}

/** The index comes first, under the names that pandas' `reset_index()` would give it. */
function withIndex(columns: Named[], pandas: PandasMetadata, length: number): Named[] {
  const levels = pandas.index_columns ?? [];
  const rest = columns.filter(({ name }) => !levels.includes(name));
  const taken = new Set(rest.map(({ name }) => name));
  const index = levels.flatMap((level, position): Named[] => {
    const isRange = typeof level !== "string";
    const given = (isRange ? level : pandas.columns?.find((c) => c.field_name === level))?.name;
    if (isRange && given === null && level.start === 0 && level.step === 1) return [];
    const values = isRange
      ? Array.from({ length }, (_, row) => level.start + row * level.step)
      : columns.find(({ name }) => name === level)?.values;
    const fallback = levels.length === 1 && !taken.has("index") ? "index" : `level_${position}`;
    let name = String(given ?? fallback);
    while (taken.has(name)) name += "_index";
    taken.add(name);
    return values ? [{ name, values }] : [];
  });
  return [...index, ...rest];
}

function metadataOf<T>(metadata: FileMetaData, key: string): T | undefined {
  const text = metadata.key_value_metadata?.find((entry) => entry.key === key)?.value;
  return text ? JSON.parse(text) : undefined;
}

function countValues({ row_groups, num_rows }: FileMetaData): number {
  const chunks = row_groups.flatMap(({ columns }) => columns);
  const stored = chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.num_values), 0);
  return Math.max(stored, Number(num_rows));
}

/** hyparquet would round a decimal to a number. It does not if the legacy annotation is removed. */
function keepDecimalsExact(schema: SchemaElement[]): void {
  for (const element of schema) {
    if (element.converted_type !== "DECIMAL") continue;
    element.converted_type = undefined;
    element.logical_type ??= { type: "DECIMAL", precision: 0, scale: 0 };
  }
}

export async function readParquet(base64: string): Promise<Record<string, unknown>[]> {
  const file = new Uint8Array(Buffer.from(base64, "base64")).buffer;
  const metadata = parquetMetadata(file);
  if (countValues(metadata) > MAX_VALUES) throw new Error("it holds more than 50 million values");
  keepDecimalsExact(metadata.schema);
  let rows: unknown[][] = [];
  const onComplete = (all: unknown[][]): void => {
    rows = all;
  };
  await parquetRead({ file, metadata, parsers, utf8: false, onComplete });
  const pandas = metadataOf<PandasMetadata>(metadata, "pandas") ?? {};
  const dtypes = new Map(pandas.columns?.map((column) => [column.field_name, column.numpy_type]));
  const bigints = new Set(
    metadataOf<number[]>(metadata, BIGINT_KEY)?.map((at) => metadata.schema[at]),
  );
  const columns = parquetSchema(metadata).children.map((node, position): Named => {
    const { name } = node.element;
    const raw = rows.map((row) => row[position]);
    return { name, values: columnOf(raw, node, bigints, dtypes.get(name)) };
  });
  const ordered = withIndex(columns, pandas, rows.length);
  return rows.map((_, row) => {
    const record: Record<string, unknown> = {};
    for (const { name, values } of ordered) setField(record, name, values[row] ?? null);
    return record;
  });
}
