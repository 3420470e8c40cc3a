import type { TimeUnit } from "./instants.js";

export type Kind =
  | "null"
  | "boolean"
  | "integer"
  | "float"
  | "bigint"
  | "unsigned"
  | "string"
  | "category"
  | "binary"
  | "date"
  | "timestamp"
  | "list"
  | "struct";

/** The type of a column, or of a part of one. Any value may also be null. */
export interface Shape {
  kind: Kind;
  item?: Shape;
  fields?: Map<string, Shape>;
  unit?: TimeUnit;
  /** A timestamp with no zone is a wall-clock time. */
  zone?: string | undefined;
  hasNegative?: boolean;
}

export interface Column {
  name: string;
  shape: Shape;
  /** Timestamps are bigint nanoseconds, and dates are days, both since 1970. */
  values: unknown[];
}

/** A checked copy of a table, ready to be written. */
export interface Table {
  columns: Column[];
  /** pandas' description of the index: names of columns, or a range. */
  index: unknown[];
}

/** The Parquet metadata key that lists the fields that were bigints, by position in the schema. */
export const BIGINT_KEY = "cellwire.bigints";
