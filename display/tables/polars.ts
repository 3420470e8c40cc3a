import { hasMethods, memberOf } from "../values/reflect.js";
import { Scalar } from "../values/scalars.js";
import { recordsOf, type Tabular } from "./tabular.js";

interface Series {
  name: string;
  length: number;
  dtype: { variant: string };
  getIndex(row: number): unknown;
  slice(row: number, length: number): Series;
  cast(type: { variant: string }): Series;
}

/** A column hides the member of its name, so a frame's `width` or `columns` cannot be trusted. */
interface DataFrame {
  getColumns(): Series[];
}

interface LazyFrame {
  limit(rows: number): LazyFrame;
  collectSync(): DataFrame;
}

type Polars = Series | DataFrame | LazyFrame;

function isFrame(value: object): value is DataFrame {
  return memberOf(value, Symbol.toStringTag) === "DataFrame" && hasMethods(value, ["getColumns"]);
}

function isLazy(value: object): value is LazyFrame {
  const tag = memberOf(value, Symbol.toStringTag);
  return tag === "LazyDataFrame" && hasMethods(value, ["limit", "collectSync"]);
}

export function isPolars(value: object): value is Polars {
  if (isFrame(value) || isLazy(value)) return true;
  return hasMethods(value, ["getIndex", "toFrame", "nullCount", "slice", "cast"]);
}

function readerOf(series: Series): (row: number) => unknown {
  if (series.dtype.variant !== "Decimal") return (row) => series.getIndex(row);
  // Polars refuses to give JavaScript a decimal.
  return (row) => {
    const text = series.slice(row, 1).cast({ variant: "String" }).getIndex(0);
    return typeof text === "string" ? Scalar.decimal(text) : text;
  };
}

function tableOf(series: Series[], maxRows = Infinity): Tabular {
  const readers: ReturnType<typeof readerOf>[] = [];
  const cell = (row: number, column: number): unknown => {
    readers[column] ??= readerOf(series[column] as Series);
    return readers[column](row);
  };
  const height = series[0]?.length ?? 0;
  const table = {
    columns: series.map(({ name }) => name),
    rowCount: Math.min(height, maxRows),
    cell,
  };
  const lacks = height > maxRows ? "rows" : undefined;
  return { ...table, kind: "Polars", lacks, ...recordsOf(table) };
}

export function polarsTable(value: Polars, previewRows?: number): Tabular {
  if (isFrame(value)) return tableOf(value.getColumns());
  if (!isLazy(value)) return tableOf([value]);
  // One row more tells whether the query has more.
  const query = previewRows === undefined ? value : value.limit(previewRows + 1);
  return tableOf(query.collectSync().getColumns(), previewRows);
}
