/** The sorting and filtering behind a Table. */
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

let collator: Intl.Collator | undefined;

export function cellOf(row: unknown, key: string): unknown {
  return (row as Record<string, unknown> | undefined)?.[key];
}

export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? String(value);
  return typeof value === "object" ? describe(value) : String(value);
}

export function keysOf(rows: readonly unknown[]): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row ?? {})) keys.add(key);
  return [...keys];
}

/** Numbers and dates sort by size, the rest as text. What is missing has no rank. */
function rankOf(value: unknown): number | bigint | string | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value === "bigint") return value;
  if (typeof value !== "number" && !(value instanceof Date)) return textOf(value);
  return Number.isNaN(Number(value)) ? undefined : Number(value);
}

/** The rows' positions in sorted order. Ties keep their order, and empty cells come last. */
export function orderOf<Row>(rows: readonly Row[], sort: TableSort<Row> | undefined): number[] {
  const order = [...rows.keys()];
  if (!sort) return order;
  collator ??= new Intl.Collator(undefined, { numeric: true });
  const { compare } = collator;
  const ranks = Array.from(rows, (row) => rankOf(cellOf(row, sort.key)));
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

export function searchTextsOf(rows: readonly unknown[], keys: readonly string[]): string[] {
  return Array.from(rows, (row) =>
    keys
      .map((key) => textOf(cellOf(row, key)))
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
