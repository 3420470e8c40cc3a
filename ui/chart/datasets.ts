/** The user's rows as Vega gets them, each with an id that leads back to it. */
import { types } from "node:util";
import { plainValue } from "../../display/tables/plain-value.js";
import { Scalar } from "../../display/values/scalars.js";
import { type Columns, type Datum, ROW_ID } from "../../widget/protocol/chart.js";
import { rowsOf } from "./spec.js";

export interface Dataset extends Pick<Columns, "ids" | "dates"> {
  rows: unknown[];
  /** Its `Columns`, as JSON. */
  text: string;
}

const MAX_ROWS = 250_000;
const MAX_VALUES = 5_000_000;
const MAX_CHARACTERS = 50_000_000;
/** Above the ids that Vega gives to rows which it loads itself. */
const FIRST_ID = 1e9;

function checkSize(size: number, limit: number, unit: string): void {
  if (size <= limit) return;
  const [has, takes] = [size, limit].map((n) => n.toLocaleString("en"));
  throw new RangeError(
    `[cellwire] This chart's data has ${has} ${unit}, and a Chart takes ${takes}. ` +
      "Aggregate the rows before you pass them (GROUP BY in DuckDB, groupBy().agg() in Polars, " +
      "groupby().rollup() in Arquero), take a sample, or leave out unused columns. " +
      "An aggregate in the spec does not help, since it runs in the browser.",
  );
}

function recordOf(row: unknown, index: number): Datum {
  if (row === null || row === undefined) {
    throw new TypeError(`[cellwire] Row ${index} of this chart's data is ${row}.`);
  }
  // Vega calls a bare value "data".
  return typeof row === "object" && !types.isDate(row) ? (row as Datum) : { data: row };
}

/** Own fields, and the getters of the rows' classes. */
function fieldsOf(records: Datum[]): string[] {
  const names = new Set<string>();
  const classes = new Set<object | null>([null, Object.prototype, Array.prototype]);
  for (const record of records) {
    for (const name of Object.keys(record)) names.add(name);
    for (
      let from = Object.getPrototypeOf(record);
      !classes.has(from);
      from = Object.getPrototypeOf(from)
    ) {
      classes.add(from);
      for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(from))) {
        if (get) names.add(name);
      }
    }
  }
  return [...names].filter((name) => name !== ROW_ID && name !== "__proto__");
}

function cellOf(given: unknown): unknown {
  if (typeof given === "bigint") return Number(given);
  if (typeof given !== "object" || given === null) return given;
  const value = plainValue(given);
  if (!Scalar.is(value)) return value;
  if (value.kind === "other") return String(value);
  return value.kind === "date" ? new Date(Number(value.size)) : Number(value.size);
}

function columnOf(records: Datum[], name: string): { values: unknown[]; isDate: boolean } {
  let [dates, others, nested] = [0, 0, false];
  const values = records.map((record) => {
    const value = cellOf(record[name]);
    if (value === null || value === undefined) return null;
    if (typeof value === "object" && types.isDate(value)) {
      dates++;
      return value.getTime();
    }
    others++;
    nested ||= typeof value === "object";
    return value;
  });
  const isDate = dates > 0 && others === 0;
  if (!nested) return { values, isDate };
  try {
    const plain = (_key: string, value: unknown): unknown =>
      typeof value === "bigint" ? Number(value) : value;
    return { values: JSON.parse(JSON.stringify(values, plain)), isDate };
  } catch (cause) {
    const [reason] = String(cause).split("\n");
    throw new TypeError(
      `[cellwire] The field "${name}" of this chart's data cannot be sent as JSON (${reason}). Leave it out.`,
    );
  }
}

/** Keeps a row's id from one set of data to the next, so that a point stays clicked. */
class RowIds {
  #next: number;
  #byObject = new Map<unknown, number>();
  #byContent = new Map<string, number>();

  constructor(first: number) {
    this.#next = first;
  }

  /** A row is the same if it is the same object, or else if it holds the same values. */
  assign(rows: unknown[], columns: Columns["columns"]): number[] {
    const known = rows.map((row) => this.#byObject.get(row));
    const reserved = new Set(known);
    const used = new Set<number>();
    const byContent = new Map<string, number>();
    const repeats = new Map<string, number>();
    const ids = known.map((own, at) => {
      const content = JSON.stringify(columns.map(([, values]) => values[at]));
      repeats.set(content, (repeats.get(content) ?? 0) + 1);
      const key = content + repeats.get(content);
      const alike = this.#byContent.get(key);
      let id = own ?? (reserved.has(alike) ? undefined : alike);
      if (id === undefined || used.has(id)) id = this.#next++;
      used.add(id);
      byContent.set(key, id);
      return id;
    });
    this.#byObject = new Map(rows.map((row, at) => [row, ids[at] as number]));
    this.#byContent = byContent;
    return ids;
  }
}

/** Encodes one chart's data, each time that it changes. */
export class DatasetEncoder {
  #ids = new Map<string, RowIds>();

  /** `keepsIds` is for charts with a selection that knows rows by nothing else. */
  encode(sources: Map<string, object>, keepsIds: boolean): Map<string, Dataset> {
    const datasets = new Map<string, Dataset>();
    const total = { rows: 0, values: 0, characters: 0 };
    for (const [name, source] of sources) {
      const rows = rowsOf(source, (count) => checkSize(total.rows + count, MAX_ROWS, "rows"));
      const records = rows.map(recordOf);
      const fields = fieldsOf(records);
      total.rows += rows.length;
      total.values += rows.length * fields.length;
      checkSize(total.values, MAX_VALUES, "values");
      const dates: string[] = [];
      const columns = fields.map((field): [string, unknown[]] => {
        const { values, isDate } = columnOf(records, field);
        if (isDate) dates.push(field);
        return [field, values];
      });
      const first = FIRST_ID * (datasets.size + 1);
      if (keepsIds && !this.#ids.has(name)) this.#ids.set(name, new RowIds(first));
      const ids = keepsIds ? (this.#ids.get(name) as RowIds).assign(rows, columns) : first;
      const isRun = Array.isArray(ids) && ids.every((id, at) => id === first + at);
      const table: Columns = { length: rows.length, columns, dates, ids: isRun ? first : ids };
      const text = JSON.stringify(table);
      total.characters += text.length;
      checkSize(total.characters, MAX_CHARACTERS, "characters as JSON");
      datasets.set(name, { rows, ids, dates, text });
    }
    return datasets;
  }
}
