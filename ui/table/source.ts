/** Where a table's rows come from: what it was given, or a function that follows signals. */
import { isLibraryTable } from "../../display/tables/index.js";
import {
  collectAccesses,
  haveChanged,
  type Reads,
  signal,
} from "../../widget/component/signals.js";
import { describe, isIterable } from "../controls/rules.js";
import { type RowSource, type Rows, rowsOf } from "./rows.js";

export type RowsOption<Row> = RowSource<Row> | (() => RowSource<Row> | Promise<RowSource<Row>>);

export interface Loaded<Row> {
  rows: Rows<Row>;
  /** An async function is at work, and these are the rows from before. */
  isPending?: boolean;
}

export const ROWS_WANTED = "an array of records, or a data frame";
export const isRowSource = (given: unknown): boolean => isLibraryTable(given) || isIterable(given);

/** Gives the present rows, or throws what the function threw. A computed that calls it follows. */
export function sourceOf<Row>(given: RowsOption<Row>): () => Loaded<Row> {
  if (typeof given === "function") return following(given);
  const loaded = { rows: rowsOf(given) };
  return () => loaded;
}

/** Runs never overlap: after a slow one, the next has the newest values. */
function following<Row>(compute: () => unknown): () => Loaded<Row> {
  const settled = signal({});
  let loaded: Loaded<Row> = { rows: rowsOf<Row>([]) };
  let failure: { error: unknown } | undefined;
  let reads: Reads | undefined;

  const accept = (result: unknown): void => {
    if (!isRowSource(result)) {
      throw new TypeError(
        `[cellwire] Table's rows function must return ${ROWS_WANTED}, not ${describe(result)}.`,
      );
    }
    loaded = { rows: rowsOf(result as RowSource<Row>) };
  };
  const fail = (error: unknown): void => {
    loaded = { rows: loaded.rows };
    failure = { error };
  };
  const run = (): void => {
    const scope: { reads?: Reads } = { reads: new Map() };
    reads = scope.reads;
    failure = undefined;
    let result: unknown;
    try {
      result = collectAccesses(scope, compute);
      if (!(result instanceof Promise)) accept(result);
    } catch (error) {
      fail(error);
    }
    // Timers that the function started inherit its scope, and must not add to it.
    if (!(result instanceof Promise)) scope.reads = undefined;
    else {
      loaded = { rows: loaded.rows, isPending: true };
      void result
        .then(accept)
        .catch(fail)
        .then(() => {
          scope.reads = undefined;
          settled.value = {};
        });
    }
  };

  return () => {
    void settled.value;
    if (!reads || (!loaded.isPending && haveChanged(reads))) run();
    follow(reads as Reads);
    if (failure) throw failure.error;
    return loaded;
  };
}

function follow(reads: Reads): void {
  for (const source of reads.keys()) {
    try {
      void source.value;
    } catch {
      // The function has met this error too.
    }
  }
}
