import { hasMethods } from "../values/reflect.js";
import { plainValue } from "./plain-value.js";
import { recordsOf, type Tabular } from "./tabular.js";

/** What `runAndReadAll` and its siblings give. */
interface Reader {
  currentRowCount: number;
  done: boolean;
  deduplicatedColumnNames(): string[];
  value(column: number, row: number): unknown;
}

interface Chunk {
  rowCount: number;
  getColumnVector(column: number): { getItem(row: number): unknown };
}

/** What `run` gives. Unlike `fetchChunk`, `getChunk` leaves the rows for the user to read. */
interface Result {
  rowCount: number;
  deduplicatedColumnNames(): string[];
  getChunk(index: number): Chunk;
}

function isReader(value: object): value is Reader {
  return hasMethods(value, ["deduplicatedColumnNames", "readUntil", "value"]);
}

export function isDuckDb(value: object): value is Reader | Result {
  return isReader(value) || hasMethods(value, ["deduplicatedColumnNames", "getChunk"]);
}

/** Chunks differ in size, so each row's is searched for among those that were loaded. */
function valuesOf(result: Result): Tabular["cell"] {
  const loaded: { start: number; chunk: Chunk }[] = [];
  let end = 0;
  return (row, column) => {
    while (end <= row) {
      const chunk = result.getChunk(loaded.length);
      loaded.push({ start: end, chunk });
      end += chunk.rowCount;
    }
    let [low, high] = [0, loaded.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((loaded[middle]?.start as number) <= row) low = middle;
      else high = middle - 1;
    }
    const { start, chunk } = loaded[low] as (typeof loaded)[number];
    return chunk.getColumnVector(column).getItem(row - start);
  };
}

export function duckDbTable(source: Reader | Result): Tabular {
  const own = {
    columns: source.deduplicatedColumnNames(),
    rowCount: isReader(source) ? source.currentRowCount : source.rowCount,
    cell: isReader(source)
      ? (row: number, column: number) => source.value(column, row)
      : valuesOf(source),
  };
  return {
    ...own,
    kind: "DuckDB",
    lacks: isReader(source) && !source.done ? "rows" : undefined,
    cell: (row, column) => plainValue(own.cell(row, column)),
    ...recordsOf(own),
  };
}
