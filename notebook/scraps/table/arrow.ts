/** Copies an Apache Arrow table. The library is not our dependency, so its objects are duck-typed. */
import { EncodingError, type Path } from "../../values.js";
import type { Kind, Shape, Table } from "./shape.js";

interface ArrowType {
  typeId: number;
  bitWidth?: number;
  isSigned?: boolean;
  unit?: number;
  timezone?: string | null;
  dictionary?: ArrowType;
  children?: ArrowField[];
}

interface ArrowField {
  name: string;
  type: ArrowType;
}

interface Vector extends Iterable<unknown> {
  type: ArrowType;
  length: number;
  data: { length: number; values: ArrayLike<bigint> }[];
  isValid(index: number): boolean;
  getChildAt(index: number): Vector;
}

interface ArrowTable {
  schema: { fields: ArrowField[]; metadata?: Map<string, string> };
  getChildAt(index: number): Vector;
}

const DAY = 86_400_000;
/** By Arrow's type ids. */
const KINDS: Record<number, Kind> = {
  1: "null",
  2: "integer",
  3: "float",
  4: "binary",
  5: "string",
  6: "boolean",
  8: "date",
  10: "timestamp",
  12: "list",
  13: "struct",
  15: "binary",
  16: "list",
  19: "binary",
  20: "string",
  21: "list",
  23: "binary",
  24: "string",
};

export function isArrowTable(value: unknown): value is ArrowTable {
  const { schema, getChildAt } = Object(value);
  return Array.isArray(schema?.fields) && typeof getChildAt === "function";
}

function shapesOf(fields: ArrowField[], path: Path): Map<string, Shape> {
  const shapes = new Map<string, Shape>();
  for (const { name, type } of fields) {
    if (shapes.has(name)) throw new EncodingError([...path, name], "is the name of two columns");
    shapes.set(name, shapeOf(type, [...path, name]));
  }
  return shapes;
}

function shapeOf(type: ArrowType, path: Path): Shape {
  if (type.dictionary) {
    const shape = shapeOf(type.dictionary, path);
    if (shape.kind === "string") return { kind: path.length === 1 ? "category" : "string" };
    if (["integer", "float", "bigint", "unsigned", "boolean"].includes(shape.kind)) return shape;
  }
  const kind = KINDS[type.typeId];
  const children = type.children ?? [];
  if (!kind || (kind === "struct" && children.length === 0)) {
    throw new EncodingError(path, `has the Arrow type ${type}, which is not supported`);
  }
  if (kind === "integer" && type.bitWidth === 64) {
    return { kind: type.isSigned ? "bigint" : "unsigned" };
  }
  if (kind === "list")
    return { kind, item: shapeOf((children[0] as ArrowField).type, [...path, 0]) };
  if (kind === "struct") return { kind, fields: shapesOf(children, path) };
  if (kind !== "timestamp") return { kind };
  const unit = type.unit === 3 ? "NANOS" : type.unit === 2 ? "MICROS" : "MILLIS";
  return { kind, unit, zone: type.timezone || undefined };
}

/** Arrow's own getter rounds a timestamp to a number of milliseconds. */
function timestampsOf(vector: Vector): unknown[] {
  const scale = 1000n ** BigInt(3 - (vector.type.unit ?? 0));
  return vector.data
    .flatMap(({ values, length }) => Array.from(values).slice(0, length))
    .map((value, row) => (vector.isValid(row) ? value * scale : null));
}

function structsOf(vector: Vector, fields: Map<string, Shape>): unknown[] {
  const children = [...fields].map(([name, shape], index) => ({
    name,
    values: valuesOf(vector.getChildAt(index), shape),
  }));
  return Array.from({ length: vector.length }, (_, row) =>
    vector.isValid(row)
      ? Object.fromEntries(children.map(({ name, values }) => [name, values[row]]))
      : null,
  );
}

function valuesOf(vector: Vector, shape: Shape): unknown[] {
  if (shape.kind === "timestamp") return timestampsOf(vector);
  if (shape.fields) return structsOf(vector, shape.fields);
  return Array.from(vector, (value) => {
    if (value === null || value === undefined) return null;
    if (shape.item) return valuesOf(value as Vector, shape.item);
    if (shape.kind === "date") return Math.floor(Number(value) / DAY);
    return value instanceof Uint8Array ? new Uint8Array(value) : value;
  });
}

/** A table from pandas names its index in its metadata, which may no longer match its columns. */
function indexOf(table: ArrowTable, names: Map<string, Shape>, length: number): unknown[] {
  const index: unknown[] = JSON.parse(table.schema.metadata?.get("pandas") ?? "{}").index_columns;
  return (index ?? []).filter((level) => {
    if (typeof level === "string") return names.has(level);
    const { start, stop, step } = Object(level);
    return Math.ceil((stop - start) / step) === length;
  });
}

export function tableOfArrow(table: ArrowTable): Table {
  const shapes = shapesOf(table.schema.fields, []);
  const columns = [...shapes].map(([name, shape], index) => ({
    name,
    shape,
    values: valuesOf(table.getChildAt(index), shape),
  }));
  return { columns, index: indexOf(table, shapes, columns[0]?.values.length ?? 0) };
}
