/** Finds the columns of an array of records, and their types. */
import { EncodingError, isRecord, kindOf, Walk } from "../../values.js";
import { nanosecondsOf, unitFor } from "./instants.js";
import type { Kind, Shape, Table } from "./shape.js";

const NUMBERS: Kind[] = ["integer", "float"];
const BIGINTS: Kind[] = ["bigint", "unsigned"];
const PLURALS: Partial<Record<Kind, string>> = {
  integer: "numbers",
  float: "numbers",
  unsigned: "bigints",
  binary: "bytes",
  timestamp: "dates",
  list: "arrays",
  struct: "objects",
};

/** Whether all records have the same fields, none undefined. Only such records round-trip exactly. */
export function isRegular(value: unknown): boolean {
  if (!Array.isArray(value) || !isRecord(value[0])) return false;
  const names = Object.keys(value[0]);
  const isLikeFirst = (row: unknown): boolean =>
    isRecord(row) &&
    Object.keys(row).length === names.length &&
    names.every((name) => Object.hasOwn(row, name) && row[name] !== undefined);
  return names.length > 0 && value.every(isLikeFirst);
}

class Survey {
  readonly columns = new Map<string, Shape>();
  readonly #walk: Walk = new Walk();

  rows(rows: unknown[]): Record<string, unknown>[] {
    return this.#walk.list(rows, (row) => {
      if (!isRecord(row)) this.#walk.refuse(`is ${kindOf(row)}, and a row must be a plain object`);
      return this.#walk.record(row, (value, name) => {
        if (!this.columns.has(name)) this.columns.set(name, { kind: "null" });
        return this.#take(value ?? null, this.columns.get(name) as Shape);
      });
    });
  }

  #take(value: unknown, shape: Shape): unknown {
    if (value === null) return null;
    this.#settle(shape, this.#kindOf(value), value);
    if (typeof value === "string") return this.#walk.text(value);
    if (typeof value === "bigint") return this.#takeBigint(value, shape);
    if (value instanceof Uint8Array) return new Uint8Array(value);
    if (value instanceof Date) return this.#takeDate(value, shape);
    if (isRecord(value)) return this.#takeStruct(value, shape);
    if (!Array.isArray(value)) return value;
    shape.item ??= { kind: "null" };
    return this.#walk.list(value, (item) => this.#take(item, shape.item as Shape));
  }

  #kindOf(value: unknown): Kind {
    const type = typeof value;
    if (type === "string" || type === "boolean" || type === "bigint") return type;
    if (type === "number") {
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? "integer" : "float";
    }
    if (value instanceof Date) return "timestamp";
    if (value instanceof Uint8Array) return "binary";
    if (Array.isArray(value)) return "list";
    if (isRecord(value)) return "struct";
    return this.#walk.refuse(`is ${kindOf(value)}, which a table cannot hold`);
  }

  #settle(shape: Shape, kind: Kind, value: unknown): void {
    if (shape.kind === kind || (kind === "bigint" && BIGINTS.includes(shape.kind))) return;
    if (shape.kind === "null") shape.kind = kind;
    else if (NUMBERS.includes(kind) && NUMBERS.includes(shape.kind)) shape.kind = "float";
    else {
      const earlier = PLURALS[shape.kind] ?? `${shape.kind}s`;
      this.#walk.refuse(`is ${kindOf(value)} among ${earlier}, and a column has one type`);
    }
  }

  #takeBigint(value: bigint, shape: Shape): bigint {
    if (value < 0n) shape.hasNegative = true;
    if (value >= 2n ** 63n) shape.kind = "unsigned";
    const fits =
      shape.kind === "unsigned" ? !shape.hasNegative && value < 2n ** 64n : value >= -(2n ** 63n);
    return fits ? value : this.#walk.refuse("does not fit in a column of 64-bit integers");
  }

  #takeDate(date: Date, shape: Shape): bigint {
    if (Number.isNaN(date.getTime())) this.#walk.refuse("is an invalid Date");
    const nanoseconds = nanosecondsOf(date);
    shape.zone = "UTC";
    shape.unit = unitFor(nanoseconds, shape.unit);
    return nanoseconds;
  }

  #takeStruct(record: Record<string, unknown>, shape: Shape): Record<string, unknown> {
    const names = Object.keys(record);
    if (names.length === 0) this.#walk.refuse("is an empty object, which Parquet cannot hold");
    if (names.includes("__proto__")) this.#walk.refuse("cannot be a nested field", "__proto__");
    shape.fields ??= new Map(names.map((name) => [name, { kind: "null" }]));
    const { fields } = shape;
    if (names.length !== fields.size || !names.every((name) => fields.has(name))) {
      this.#walk.refuse("has other fields than the objects before it in its column");
    }
    return this.#walk.record(record, (value, name) => this.#take(value, fields.get(name) as Shape));
  }
}

/** A field that a row lacks is null there. */
export function tableOfRecords(value: unknown): Table {
  if (!Array.isArray(value)) {
    throw new EncodingError([], `is ${kindOf(value)}, not an array of records or an Arrow table`);
  }
  const survey = new Survey();
  const rows = survey.rows(value);
  if (rows.length > 0 && survey.columns.size === 0) throw new EncodingError([], "has no columns");
  if (rows.length * survey.columns.size > 10_000_000) {
    throw new EncodingError([], "makes a table of more than 10 million values");
  }
  const columns = [...survey.columns].map(([name, shape]) => ({
    name,
    shape,
    values: rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null)),
  }));
  return { columns, index: [] };
}
