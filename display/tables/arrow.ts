import { isPlainObject } from "../bundle.js";
import { hasMethods, memberOf } from "../values/reflect.js";
import { Scalar } from "../values/scalars.js";
import type { Tabular } from "./tabular.js";

interface ArrowField {
  name: string;
  type: { typeId: number; scale?: number; dictionary?: ArrowField["type"] };
}

interface ArrowTable extends Iterable<object> {
  schema: { fields: ArrowField[] };
  numRows: number;
  get(row: number): object;
  getChildAt(column: number): { get?(row: number): unknown; at(row: number): unknown };
}

/** From Arrow's Schema.fbs. */
const [ARROW_DECIMAL, ARROW_DATE, ARROW_TIMESTAMP] = [7, 8, 10];

export function isArrow(value: object): value is ArrowTable {
  if (!hasMethods(value, ["getChildAt"])) return false;
  const fields = memberOf(memberOf(value, "schema"), "fields");
  return Array.isArray(fields) && typeof memberOf(value, "numRows") === "number";
}

function decimalOf(unscaled: string, scale: number): Scalar {
  const sign = unscaled.startsWith("-") ? "-" : "";
  const digits = unscaled.slice(sign.length).padStart(scale + 1, "0");
  const fraction = scale > 0 ? `.${digits.slice(-scale)}` : "0".repeat(-scale);
  return Scalar.decimal(sign + (scale > 0 ? digits.slice(0, -scale) : digits) + fraction);
}

/** Arrow gives times as numbers, decimals without their point, and lists and structs as views. */
function fromArrow(value: unknown, { typeId, scale = 0, dictionary }: ArrowField["type"]): unknown {
  if (value === null || value === undefined) return value;
  if (dictionary) return fromArrow(value, dictionary);
  if (typeId === ARROW_DATE || typeId === ARROW_TIMESTAMP) return new Date(Number(value));
  if (typeof value !== "object") return value;
  if (typeId === ARROW_DECIMAL) return decimalOf(String(value), scale);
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

export function arrowTable(table: ArrowTable): Tabular {
  const { fields } = table.schema;
  const vectors: ReturnType<ArrowTable["getChildAt"]>[] = [];
  const cell = (row: number, column: number): unknown => {
    vectors[column] ??= table.getChildAt(column);
    const vector = vectors[column];
    const value = vector.get ? vector.get(row) : vector.at(row);
    return fromArrow(value, (fields[column] as ArrowField).type);
  };
  const columns = fields.map(({ name }) => name);
  const row = (at: number): object => table.get(at);
  return { kind: "Arrow", columns, rowCount: table.numRows, cell, row, rows: () => [...table] };
}
