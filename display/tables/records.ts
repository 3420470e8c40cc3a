import { isPlainObject } from "../bundle.js";
import { plainValue } from "./plain-value.js";
import type { Tabular } from "./tabular.js";

/** Stands in a cell whose getter is not called. */
export const GETTER: unique symbol = Symbol("getter");

/** A preview looks for columns in this many records at each end. */
const SEARCHED = 50_000;

export function recordsTable(records: unknown[], isPreview: boolean): Tabular | undefined {
  const names = new Set<string>();
  const rowCount = records.length;
  const skipped = isPreview ? Math.max(rowCount - 2 * SEARCHED, 0) : 0;
  try {
    for (let row = 0; row < rowCount; row += row === SEARCHED - 1 ? skipped + 1 : 1) {
      const record = records[row];
      if (!isPlainObject(record)) return undefined;
      for (const name of Object.keys(record)) names.add(name);
    }
  } catch {
    // One is a proxy that throws, which the plain text marks.
    return undefined;
  }
  if (names.size === 0) return undefined;
  const columns = [...names];
  const cell = (row: number, column: number): unknown => {
    const property = Object.getOwnPropertyDescriptor(records[row], columns[column] as string);
    return property?.get && isPreview
      ? GETTER
      : plainValue(property?.get?.call(records[row]) ?? property?.value);
  };
  const lacks = skipped > 0 ? "columns" : undefined;
  const row = (at: number): object => records[at] as object;
  return { columns, rowCount, lacks, cell, row, rows: () => records as object[] };
}
