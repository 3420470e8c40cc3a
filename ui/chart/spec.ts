/** Parts a Vega-Lite spec from its rows, so that each can change without the other. */
import { types } from "node:util";
import { isPlainObject } from "../../display/bundle.js";
import { isVegaBuilder } from "../../display/formats/vega.js";
import { isLibraryTable, tabularOf } from "../../display/tables/index.js";
import { describe } from "../controls/rules.js";

export type Json = Record<string, unknown>;

export interface SplitSpec {
  /** The spec as JSON, with names where its rows were. */
  text: string;
  /** By those names, the user's arrays and tables. */
  sources: Map<string, object>;
}

const MAX_DEPTH = 100;
const MAX_PARTS = 1_000_000;

function isRows(value: unknown): value is object {
  return Array.isArray(value) || isLibraryTable(value);
}

/** Inline data that Vega has to parse first, such as CSV text or TopoJSON, stays in the spec. */
function holdsRows(data: Json): boolean {
  const { type = "json", property } = Object(data.format);
  return isRows(data.values) && type === "json" && property === undefined;
}

function wrong(path: string, wanted: string, value: unknown): TypeError {
  return new TypeError(`[cellwire] Chart's ${path} must be ${wanted}, not ${describe(value)}.`);
}

export function splitSpec(given: unknown): SplitSpec {
  const spec =
    Object(given) === given && isVegaBuilder(given as object) ? Object(given).toSpec() : given;
  if (types.isPromise(spec)) {
    spec.catch(() => {});
    throw new TypeError(
      "[cellwire] Chart's spec cannot be async. Await the rows first, or put them in a signal.",
    );
  }
  if (!isPlainObject(spec)) throw wrong("spec", "a Vega-Lite spec", spec);
  if (Array.isArray(spec.marks)) {
    throw new TypeError(
      "[cellwire] Chart takes a Vega-Lite spec. This one has `marks`, and so is Vega's.",
    );
  }
  const sources = new Map<string, object>();
  const names = new Map<object, string>();
  const named = new Map(Object.entries(isPlainObject(spec.datasets) ? spec.datasets : {}));
  let parts = 0;

  function nameOf(rows: object): string {
    const name = names.get(rows) ?? `cellwire_rows_${names.size}`;
    names.set(rows, name);
    sources.set(name, rows);
    return name;
  }

  function dataOf(data: unknown, path: string): unknown {
    if (data === null || data === undefined) return data;
    if (!isPlainObject(data)) throw wrong(path, "an object such as { values: rows }", data);
    const { values = named.get(data.name as string), ...rest } = data;
    if (holdsRows({ ...rest, values })) {
      if (typeof data.name === "string") named.set(data.name, values);
      return { ...rest, name: nameOf(values as object) };
    }
    if (typeof values === "string" || isPlainObject(values)) return { ...rest, values };
    if (["url", "sequence", "sphere", "graticule"].some((key) => key in data)) return data;
    if ("name" in data && values === undefined)
      throw wrong(`${path}.name`, "a key of its datasets", data.name);
    throw wrong(
      `${path}.values`,
      "an array of rows, or a Polars, DuckDB, Arrow or Arquero table",
      values,
    );
  }

  function copy(value: unknown, path: string, depth: number): unknown {
    if (depth > MAX_DEPTH || ++parts > MAX_PARTS) {
      throw new RangeError(
        `[cellwire] Chart's spec contains itself, is nested more than ${MAX_DEPTH} deep, or has over a million parts beside its data.`,
      );
    }
    if (types.isDate(value)) return value.getTime();
    if (typeof value === "bigint") return Number(value);
    if (Array.isArray(value))
      return value.map((item, at) => copy(item, `${path}[${at}]`, depth + 1));
    if (Object(value) !== value) return value;
    if (!isPlainObject(value))
      throw wrong(path, "plain data (of a signal or control, its .value)", value);
    const isData = (key: string): boolean => key === "data" && !/\.(usermeta|value)\b/.test(path);
    // A view's data comes first, since its children may use its name.
    const entries = Object.entries(value).sort(
      ([a], [b]) => Number(b === "data") - Number(a === "data"),
    );
    return Object.fromEntries(
      entries.map(([key, inner]) => [
        key,
        isData(key) ? dataOf(inner, `${path}.data`) : copy(inner, `${path}.${key}`, depth + 1),
      ]),
    );
  }

  const { datasets: _datasets, ...views } = spec;
  return { text: JSON.stringify(copy(views, "spec", 0)), sources };
}

export function rowsOf(source: object, check: (rows: number) => void): unknown[] {
  const table = Array.isArray(source) ? undefined : tabularOf(source);
  check(table?.rowCount ?? (source as unknown[]).length);
  // A copy, since the user's array may change before its selection is read.
  return table ? table.rows() : Array.from(source as unknown[]);
}
