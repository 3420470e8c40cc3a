/** Between Vega-Lite's entries, and a selection's value as code reads and writes it. */
import { types } from "node:util";
import { isPlainObject } from "../../display/bundle.js";
import {
  idAt,
  ROW_ID,
  type SelectionEntry,
  type SelectionField,
  withNumericDates,
} from "../../widget/protocol/chart.js";
import { describe } from "../controls/rules.js";
import type { Param, Selection } from "./compiled.js";
import type { ChartModel } from "./model.js";

const plainName = (field: string): string => field.replace(/\\(.)/g, "$1");

function isTemporal(model: ChartModel, { temporal, datasets }: Selection, field: string): boolean {
  return (
    temporal.includes(field) ||
    datasets.some((name) => model.datasets.get(name)?.dates.includes(plainName(field)))
  );
}

/** A brush is one record of ranges, or `null`. Clicked points are a record each. */
export function valueOfEntries(
  model: ChartModel,
  param: Param,
  entries: SelectionEntry[],
): unknown {
  const records = entries.map(({ fields = [], values = [] }) => {
    const pairs = fields.map(({ field, type }, at) => {
      const isDate = isTemporal(model, param.selection as Selection, field);
      const read = (value: unknown): unknown =>
        isDate && value !== null ? new Date(value as number) : value;
      const value = values[at];
      if (!Array.isArray(value)) return [plainName(field), read(value)];
      return [plainName(field), (type === "E" ? value : value.toSorted((a, b) => a - b)).map(read)];
    });
    return Object.fromEntries(pairs);
  });
  return param.kind === "point"
    ? records
    : records.length > 0
      ? Object.assign({}, ...records)
      : null;
}

function refusal({ name }: Param, wanted: string, value: unknown): TypeError {
  return new TypeError(`[cellwire] The chart's "${name}" takes ${wanted}, not ${describe(value)}.`);
}

function fieldValue(
  model: ChartModel,
  param: Param,
  { field, type }: SelectionField,
  given: unknown,
): unknown {
  const isDate = isTemporal(model, param.selection as Selection, field);
  const write = (value: unknown): unknown => {
    if (types.isDate(value)) return value.getTime();
    if (isDate && typeof value === "string") return Date.parse(value);
    return typeof value === "bigint" ? Number(value) : value;
  };
  const value = Array.isArray(given) ? given.map(write) : write(given);
  if (type === "E") {
    if ([value].flat().some((one) => Object(one) === one || Number.isNaN(one)))
      throw refusal(param, `plain values for ${field}`, given);
    return param.kind === "interval" ? [value].flat() : value;
  }
  if (Array.isArray(value) && value.length === 2 && value.every(Number.isFinite)) return value;
  throw refusal(param, `a range [from, to] for ${field}`, given);
}

function entriesOfRows(model: ChartModel, param: Param, rows: unknown[]): SelectionEntry[] {
  const ids = new Map<unknown, number>();
  for (const dataset of model.datasets.values()) {
    for (const [at, row] of dataset.rows.entries()) ids.set(row, idAt(dataset, at));
  }
  return rows.map((row) => {
    if (ids.has(row)) return { [ROW_ID]: ids.get(row) };
    throw refusal(
      param,
      "rows of the chart's data, since its select names no fields or encodings",
      row,
    );
  });
}

/** What a parameter's trait should hold, for a value that code gives. */
export function storedValue(model: ChartModel, param: Param, given: unknown): unknown {
  if (param.isDerived)
    throw new TypeError(`[cellwire] The chart's "${param.name}" has an expr, and cannot be set.`);
  if (!param.selection) return JSON.parse(withNumericDates(given));
  const { fields } = param.selection;
  const records = given === null || given === undefined ? [] : [given].flat();
  if (fields.length === 0) return entriesOfRows(model, param, records);
  const wanted = `an object with ${fields.map(({ field }) => plainName(field)).join(" and ")}`;
  return records.flatMap((record): SelectionEntry[] => {
    if (Object(record) !== record) throw refusal(param, wanted, given);
    if (isPlainObject(record) && Object.keys(record).length === 0) return [];
    const keyOf = ({ field, channel }: SelectionField): string | undefined =>
      [plainName(field), channel].find((key) => key !== undefined && key in (record as object));
    const used = fields.filter(keyOf);
    // A point may be given as a whole row, and a brush may leave an axis open.
    const count = param.kind === "point" ? fields.length : Object.keys(record as object).length;
    if (used.length !== count) throw refusal(param, wanted, record);
    const values = used.map((one) =>
      fieldValue(model, param, one, Reflect.get(record as object, keyOf(one) as string)),
    );
    return [{ unit: "", fields: used, values }];
  });
}
