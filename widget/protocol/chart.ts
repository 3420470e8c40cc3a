/** What a chart's two ends say to each other. Each part is a trait, and travels only when it changes. */

export const PLAN = "plan";
export const TIME_ZONE = "timeZone";
export const dataTrait = (name: string): string => `data:${name}`;
export const paramTrait = (name: string): string => `param:${name}`;

/** Vega-Lite's own field for a row's identity. */
export const ROW_ID = "_vgsid_";
/** A signal with the theme's text colour, for marks that Vega-Lite would draw black. */
export const INK = "cellwire_ink";

export interface SelectionField {
  field: string;
  /** "E" lists values, "R" is a closed range, and "R-RE" a bin. */
  type: string;
  channel?: string;
}

/** One brush or clicked point, as Vega-Lite stores it, with dates as numbers. */
export interface SelectionEntry {
  unit?: string;
  fields?: SelectionField[];
  values?: unknown[];
  [ROW_ID]?: number;
}

/** The signals behind one field of a selection. */
export interface FieldSignals {
  field: string;
  data: string;
  /** For a brush: the signal with its extent in pixels, and the scale that gives it. */
  pixels?: string;
  scale?: string;
}

export interface ParamPlan {
  name: string;
  kind: "variable" | "point" | "interval";
  /** Changes with the parameter's definition. A value that was kept under another is void. */
  key: string;
  initial: unknown;
  signals: FieldSignals[];
}

export interface ParamState {
  key: string;
  /** For a selection, its entries. */
  value: unknown;
}

export interface ChartPlan {
  /** A Vega spec, whose datasets are named and empty. */
  spec: Record<string, unknown>;
  datasets: string[];
  params: ParamPlan[];
  /** The signals that give the width of views which have none of their own. */
  widths: string[];
  /** Whether Vega makes the whole chart as wide as its one `width`. */
  fitsItself: boolean;
  /** A spec that paints its own background keeps the colours that go with it. */
  isThemed: boolean;
}

/** Rows by column, which names each field once. It travels as JSON text. */
export interface Columns {
  length: number;
  columns: [name: string, values: unknown[]][];
  /** The columns of dates, which travel as milliseconds. */
  dates: string[];
  /** Each row's id, or the first of a run. */
  ids: number[] | number;
}

export type Datum = Record<string, unknown>;

export function idAt({ ids }: Pick<Columns, "ids">, index: number): number {
  return typeof ids === "number" ? ids + index : (ids[index] as number);
}

export function decodeRows(text: string): Datum[] {
  const table: Columns = JSON.parse(text);
  const rows = Array.from(
    { length: table.length },
    (_, at): Datum => ({ [ROW_ID]: idAt(table, at) }),
  );
  for (const [name, values] of table.columns) {
    const isDate = table.dates.includes(name);
    rows.forEach((row, at) => {
      const value = values[at];
      row[name] = isDate && value !== null ? new Date(value as number) : value;
    });
  }
  return rows;
}

/** A number for any JSON value, the same wherever and whenever it is worked out. */
export function hashOf(value: unknown): number {
  const text = JSON.stringify(value) ?? "";
  let [high, low] = [17, 5381];
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 16777619);
    low = Math.imul(low, 33) + text.charCodeAt(at);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

function isEntry(entry: SelectionEntry | null): boolean {
  if (typeof entry?.[ROW_ID] === "number") return true;
  const { fields, values } = entry ?? {};
  if (!Array.isArray(fields) || !Array.isArray(values)) return false;
  return fields.length === values.length && fields.every((one) => typeof one?.field === "string");
}

/** A parameter's value, given what its trait holds. */
export function paramValue(param: ParamPlan, state: unknown): unknown {
  const { key, value } = Object(state) as ParamState;
  if (key !== param.key) return param.initial;
  if (param.kind === "variable") return value;
  return Array.isArray(value) ? value.filter(isEntry) : [];
}

/** JSON in which dates are milliseconds, as Vega compares them. */
export function withNumericDates(value: unknown): string {
  return JSON.stringify(value ?? null, function (this: Datum, key, written) {
    const given = this[key];
    return given instanceof Date ? given.getTime() : written;
  });
}

export function altText({ spec }: ChartPlan): string {
  const text = spec.description ?? Object(spec.title).text;
  return typeof text === "string" ? text : "Chart";
}
