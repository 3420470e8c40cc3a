/** The sorting and filtering behind a Table. */
import { tabularOf } from "../../display/tables/index.js";
import { plainValue } from "../../display/tables/plain-value.js";
import { failureMarker } from "../../display/values/reflect.js";
import { Scalar } from "../../display/values/scalars.js";
import { describe } from "./rules.js";

export interface TableColumn<Row, Key extends keyof Row & string = keyof Row & string> {
  key: Key;
  label?: string;
  /** Returns text or JSX for a cell. Sorting and filtering go by the value itself. */
  format?(value: Row[Key], row: Row): unknown;
}

/** A key, or a column whose `format` knows the type of its values. */
export type ColumnOf<Row> = {
  [Key in keyof Row & string]: Key | TableColumn<Row, Key>;
}[keyof Row & string];

export interface TableSort<Row> {
  key: keyof Row & string;
  descending?: boolean;
}

/** Rows, or what holds them and cannot be iterated for them: a table of Polars or DuckDB. */
export type RowSource<Row> =
  Iterable<Row> | { getColumns(): unknown } | { collectSync(): unknown } | { toFrame(): unknown };

export interface Rows<Row> {
  /** The user's own objects, or those that their library makes. */
  all: Row[];
  keys(): string[];
  /** A cell as it is shown, sorted and searched. */
  cell(position: number, key: string): unknown;
}

let collator: Intl.Collator | undefined;

export function cellOf(row: unknown, key: string): unknown {
  return (row as Record<string, unknown> | undefined)?.[key];
}

export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? String(value);
  return typeof value === "object" && !Scalar.is(value) ? describe(value) : String(value);
}

function keysOf(rows: readonly unknown[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row ?? {})) keys.add(key);
  return [...keys];
}

/** One getter that throws spoils only its own cell. */
function guarded(cell: Rows<unknown>["cell"]): Rows<unknown>["cell"] {
  return (position, key) => {
    try {
      return cell(position, key);
    } catch (error) {
      return failureMarker(error);
    }
  };
}

export function rowsOf<Row>(source: RowSource<Row>): Rows<Row> {
  const table = Array.isArray(source) ? undefined : tabularOf(source);
  if (!table) {
    const all = Array.from(source as Iterable<Row>);
    const cell = guarded((position, key) => plainValue(cellOf(all[position], key)));
    return { all, keys: () => keysOf(all), cell };
  }
  if (table.lacks) {
    throw new TypeError(
      `[cellwire] Table's rows are a ${table.kind} result that is only partly read. Await its readAll() first.`,
    );
  }
  const places = new Map(table.columns.map((key, place) => [key, place]));
  const cell = guarded((position, key) => {
    const place = places.get(key);
    return place === undefined ? undefined : table.cell(position, place);
  });
  return { all: table.rows() as Row[], keys: () => table.columns, cell };
}

export function isNumeric(value: unknown): boolean {
  return Scalar.is(value) ? value.kind === "number" : /^(number|bigint)$/.test(typeof value);
}

/** Numbers and dates sort by size, the rest as text. What is missing has no rank. */
function rankOf(value: unknown): number | bigint | string | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value === "bigint") return value;
  if (Scalar.is(value)) return value.size ?? String(value);
  if (typeof value !== "number" && !(value instanceof Date)) return textOf(value);
  return Number.isNaN(Number(value)) ? undefined : Number(value);
}

/** The rows' positions in sorted order. Ties keep their order, and empty cells come last. */
export function orderOf<Row>(rows: Rows<Row>, sort: TableSort<Row> | undefined): number[] {
  const order = [...rows.all.keys()];
  if (!sort) return order;
  collator ??= new Intl.Collator(undefined, { numeric: true });
  const { compare } = collator;
  const ranks = order.map((position) => rankOf(rows.cell(position, sort.key)));
  const sign = sort.descending ? -1 : 1;
  return order.sort((first, second) => {
    const a = ranks[first];
    const b = ranks[second];
    if (a === b) return 0;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    if (typeof a === "string") return sign * (typeof b === "string" ? compare(a, b) : 1);
    return sign * (typeof b === "string" || a < b ? -1 : Number(a > b));
  });
}

export function searchTextsOf(rows: Rows<unknown>, keys: readonly string[]): string[] {
  return rows.all.map((_, position) =>
    keys
      .map((key) => textOf(rows.cell(position, key)))
      .join("\n")
      .toLowerCase(),
  );
}

/** Remembers one result, for as long as it is asked with the same inputs. */
export function memo<Inputs extends unknown[], T>(
  compute: (...inputs: Inputs) => T,
): (...inputs: Inputs) => T {
  let last: { inputs: Inputs; result: T } | undefined;
  return (...inputs) => {
    if (!last?.inputs.every((input, index) => input === inputs[index])) {
      last = { inputs, result: compute(...inputs) };
    }
    return last.result;
  };
}
