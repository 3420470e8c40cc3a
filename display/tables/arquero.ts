import { hasMethods } from "../values/reflect.js";
import { plainValue } from "./plain-value.js";
import type { Tabular } from "./tabular.js";

interface ArqueroTable extends Iterable<object> {
  columnNames(): string[];
  numRows(): number;
  object(row: number): object;
  indices(): ArrayLike<number>;
  column(name: string): { at(row: number): unknown };
}

export function isArquero(value: object): value is ArqueroTable {
  return hasMethods(value, ["columnNames", "numRows", "indices", "column", "isGrouped"]);
}

export function arqueroTable(table: ArqueroTable): Tabular {
  const columns = table.columnNames();
  // The rows as filtered and ordered.
  const indices = table.indices();
  const cell = (row: number, column: number): unknown =>
    plainValue(table.column(columns[column] as string).at(indices[row] as number));
  const row = (at: number): object => table.object(at);
  return { kind: "Arquero", columns, rowCount: table.numRows(), cell, row, rows: () => [...table] };
}
