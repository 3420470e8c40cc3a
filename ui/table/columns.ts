import { isPlainObject } from "../../display/bundle.js";

interface Column<Row, Key extends keyof Row & string = keyof Row & string> {
  key: Key;
  label?: string;
  /** Returns text or JSX for a cell. Sorting, filtering and CSV go by the value itself. */
  format?(value: Row[Key], row: Row): unknown;
}

/** A key, or a column whose `format` knows the type of its values. */
export type TableColumn<Row = Record<string, unknown>> = {
  [Key in keyof Row & string]: Key | Column<Row, Key>;
}[keyof Row & string];

export interface TableSort<Row = Record<string, unknown>> {
  key: keyof Row & string;
  descending?: boolean;
}

export type ShownColumn = Column<Record<string, unknown>>;

export const hasKey = (given: unknown): boolean =>
  isPlainObject(given) && typeof given.key === "string";

export function isColumnList(given: unknown): boolean {
  return Array.isArray(given) && given.every((one) => typeof one === "string" || hasKey(one));
}

export function shownColumns(given: readonly unknown[]): ShownColumn[] {
  return given.map((one) => (typeof one === "string" ? { key: one } : (one as ShownColumn)));
}
