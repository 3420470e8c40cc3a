/** One view of every table: what displays, `Table` and charts read. */
export interface Tabular {
  /** The library, for a table whose own members would tell a reader nothing. */
  kind?: string;
  columns: string[];
  rowCount: number;
  /** The source has rows, or may have columns, that were not read. */
  lacks?: "rows" | "columns" | undefined;
  /** A primitive, `Date` or `Scalar`, an array, `Map` or record of these, or the user's own value. */
  cell(row: number, column: number): unknown;
  /** An object for each row, as its library gives it. */
  rows(): object[];
  /** One of these, without the cost of the others. */
  row(row: number): object;
}

type Cells = Pick<Tabular, "columns" | "rowCount" | "cell">;

/** Builds the rows of a table whose library has no way to. */
export function recordsOf({ columns, rowCount, cell }: Cells): Pick<Tabular, "row" | "rows"> {
  const row = (at: number): object =>
    Object.fromEntries(columns.map((name, column) => [name, cell(at, column)]));
  return { row, rows: () => Array.from({ length: rowCount }, (_, at) => row(at)) };
}
