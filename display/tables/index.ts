/** Tables are known by their shape, so Cellwire depends on none of their libraries. */
import { arqueroTable, isArquero } from "./arquero.js";
import { arrowTable, isArrow } from "./arrow.js";
import { duckDbTable, isDuckDb } from "./duckdb.js";
import { isPolars, polarsTable } from "./polars.js";
import { recordsTable } from "./records.js";
import type { Tabular } from "./tabular.js";

/** Reads no row, and runs no query. */
export function isLibraryTable(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return isPolars(value) || isArrow(value) || isArquero(value) || isDuckDb(value);
}

/**
 * Records, or a table of Polars, DuckDB, Arrow or Arquero, as columns and rows. With
 * `previewRows`, a lazy query gives no more than these, and huge arrays are not read whole.
 */
export function tabularOf(value: unknown, previewRows?: number): Tabular | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Array.isArray(value)) return recordsTable(value, previewRows !== undefined);
  if (isPolars(value)) return polarsTable(value, previewRows);
  if (isArrow(value)) return arrowTable(value);
  if (isArquero(value)) return arqueroTable(value);
  return isDuckDb(value) ? duckDbTable(value) : undefined;
}
