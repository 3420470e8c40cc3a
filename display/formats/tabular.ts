/** One view of records, Arrow tables and Arquero tables, which are known by their shape. */
import { isPlainObject } from "../bundle.js";

export interface Table {
  columns: string[];
  rowCount: number;
  cell(row: number, column: number): unknown;
  /** Set for a library's table, whose own members would tell a reader nothing. */
  kind?: string;
}

interface ArrowField {
  name: string;
  type: { typeId: number; scale?: number; dictionary?: ArrowField["type"] };
}

interface ArrowTable {
  schema: { fields: ArrowField[] };
  numRows: number;
  getChildAt(column: number): { get?(row: number): unknown; at(row: number): unknown };
}

interface ArqueroTable {
  columnNames(): string[];
  numRows(): number;
  indices(): ArrayLike<number>;
  column(name: string): { at(row: number): unknown };
}

/** From Arrow's Schema.fbs. */
const [ARROW_DECIMAL, ARROW_DATE, ARROW_TIMESTAMP] = [7, 8, 10];

/** Stands in a cell whose getter is not called. */
export const GETTER: unique symbol = Symbol("getter");

function hasMethods(value: object, names: string[]): boolean {
  return names.every((name) => name in value && typeof Reflect.get(value, name) === "function");
}

export function recordsTable(records: unknown[]): Table | undefined {
  const names = new Set<string>();
  try {
    for (const record of records) {
      if (!isPlainObject(record)) return undefined;
      for (const name of Object.keys(record)) names.add(name);
    }
  } catch {
    // One is a proxy that throws, which the plain text marks.
    return undefined;
  }
  const columns = [...names];
  const cell = (row: number, column: number): unknown => {
    const property = Object.getOwnPropertyDescriptor(records[row], columns[column] as string);
    return property?.get ? GETTER : property?.value;
  };
  return columns.length > 0 ? { columns, rowCount: records.length, cell } : undefined;
}

export function isArrow(value: object): value is ArrowTable {
  if (!hasMethods(value, ["getChildAt"])) return false;
  const { schema, numRows } = value as Partial<ArrowTable>;
  return Array.isArray(schema?.fields) && typeof numRows === "number";
}

/** Prints as its digits, and is aligned as a number. */
export class Decimal {
  readonly text: string;

  constructor(unscaled: string, scale: number) {
    const sign = unscaled.startsWith("-") ? "-" : "";
    const digits = unscaled.slice(sign.length).padStart(scale + 1, "0");
    const fraction = scale > 0 ? `.${digits.slice(-scale)}` : "0".repeat(-scale);
    this.text = sign + (scale > 0 ? digits.slice(0, -scale) : digits) + fraction;
  }
}

/** Arrow gives times as numbers, decimals without their point, and lists and structs as views. */
function fromArrow(value: unknown, { typeId, scale = 0, dictionary }: ArrowField["type"]): unknown {
  if (value === null || value === undefined) return value;
  if (dictionary) return fromArrow(value, dictionary);
  if (typeId === ARROW_DATE || typeId === ARROW_TIMESTAMP) return new Date(Number(value));
  if (typeof value !== "object") return value;
  if (typeId === ARROW_DECIMAL) return new Decimal(String(value), scale);
  return unwrapped(value);
}

function unwrapped(value: unknown): unknown {
  if (Object(value) !== value || ArrayBuffer.isView(value) || value instanceof Date) return value;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON !== "function") return value;
  const data: unknown = toJSON.call(value);
  if (Array.isArray(data)) return data.map(unwrapped);
  if (!isPlainObject(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, unwrapped(item)]));
}

export function arrowTable(table: ArrowTable): Table {
  const { fields } = table.schema;
  const vectors: ReturnType<ArrowTable["getChildAt"]>[] = [];
  const cell = (row: number, column: number): unknown => {
    vectors[column] ??= table.getChildAt(column);
    const vector = vectors[column];
    const value = vector.get ? vector.get(row) : vector.at(row);
    return fromArrow(value, (fields[column] as ArrowField).type);
  };
  return { kind: "Arrow", columns: fields.map(({ name }) => name), rowCount: table.numRows, cell };
}

export function isArquero(value: object): value is ArqueroTable {
  return hasMethods(value, ["columnNames", "numRows", "indices", "column", "isGrouped"]);
}

export function arqueroTable(table: ArqueroTable): Table {
  const columns = table.columnNames();
  // The rows as filtered and ordered.
  const indices = table.indices();
  const cell = (row: number, column: number): unknown =>
    table.column(columns[column] as string).at(indices[row] as number);
  return { kind: "Arquero", columns, rowCount: table.numRows(), cell };
}
