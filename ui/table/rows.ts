/** A table's data, read column by column. A row is known by its position in the source. */
import { tabularOf } from "../../display/tables/index.js";
import { plainValue } from "../../display/tables/plain-value.js";
import { failureMarker } from "../../display/values/reflect.js";
import { Scalar } from "../../display/values/scalars.js";
import { describe } from "../controls/rules.js";

/** Rows, or what holds them and cannot be iterated for them: a table of Polars or DuckDB. */
export type RowSource<Row> =
  Iterable<Row> | { getColumns(): unknown } | { collectSync(): unknown } | { toFrame(): unknown };

/** Gives a cell as it is shown, sorted and searched. */
export type Column = (position: number) => unknown;

export interface Rows<Row = unknown> {
  source: RowSource<Row>;
  count: number;
  /** The user's own object, or the one that their library makes. It is the same each time. */
  at(position: number): Row;
  /** Those objects, with holes where nobody has asked for a library's row. */
  made: readonly (Row | undefined)[];
  isFromLibrary: boolean;
  keys(): string[];
  column(key: string): Column;
}

export function cellOf(row: unknown, key: string): unknown {
  return (row as Record<string, unknown> | undefined)?.[key];
}

export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? String(value);
  return typeof value === "object" && !Scalar.is(value) ? describe(value) : String(value);
}

export function isNumeric(value: unknown): boolean {
  return Scalar.is(value) ? value.kind === "number" : /^(number|bigint)$/.test(typeof value);
}

function keysOf(rows: readonly unknown[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row ?? {})) keys.add(key);
  return [...keys];
}

/** One getter that throws spoils only its own cell. */
function guarded(column: Column): Column {
  return (position) => {
    try {
      return column(position);
    } catch (error) {
      return failureMarker(error);
    }
  };
}

function recordRows<Row>(source: Iterable<Row>): Rows<Row> {
  const all = Array.from(source);
  let keys: string[] | undefined;
  return {
    source,
    count: all.length,
    at: (position) => all[position] as Row,
    made: all,
    isFromLibrary: false,
    keys: () => (keys ??= keysOf(all)),
    column: (key) => guarded((position) => plainValue(cellOf(all[position], key))),
  };
}

export function rowsOf<Row>(source: RowSource<Row>): Rows<Row> {
  const table = Array.isArray(source) ? undefined : tabularOf(source);
  if (!table) return recordRows(source as Iterable<Row>);
  if (table.lacks) {
    throw new TypeError(
      `[cellwire] Table's rows are a ${table.kind} result that is only partly read. Await its readAll() first.`,
    );
  }
  const made = new Array<Row | undefined>(table.rowCount);
  return {
    source,
    count: table.rowCount,
    at: (position) => (made[position] ??= table.row(position) as Row),
    made,
    isFromLibrary: true,
    keys: () => table.columns,
    column(key) {
      const place = table.columns.indexOf(key);
      return guarded((position) => (place < 0 ? undefined : table.cell(position, place)));
    },
  };
}
