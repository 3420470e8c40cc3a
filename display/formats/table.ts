import { types } from "node:util";
import { html } from "hono/html";
import type { Rendering } from "../bundle.js";
import { markupText } from "../markup.js";
import { andThen, type Maybe } from "../maybe.js";
import { pretty } from "../pretty/index.js";
import { tabularOf } from "../tables/index.js";
import { GETTER } from "../tables/records.js";
import type { Tabular } from "../tables/tabular.js";
import { clip, failureMarker, memberOf } from "../values/reflect.js";
import { Scalar } from "../values/scalars.js";

const MAX_ROWS = 60;
const ROWS_AT_EACH_END = 10;
const MAX_COLUMNS = 40;
const MAX_CELL_LENGTH = 200;
const MAX_TEXT_CELL_LENGTH = 40;
const NESTED = { width: Infinity, maxDepth: 3, maxItems: 20, maxValues: 100 };

/** The place of the rows or columns that are left out. */
const GAP = -1;

interface Cell {
  text: string;
  markup?: object;
  isNumber?: boolean;
  isEmpty?: boolean;
}

function indicesShown(count: number, most: number, atEachEnd: number): number[] {
  const run = (from: number, length: number): number[] =>
    Array.from({ length }, (_, i) => from + i);
  if (count <= most) return run(0, count);
  return [...run(0, atEachEnd), GAP, ...run(count - atEachEnd, atEachEnd)];
}

function hasMarkup(value: unknown): value is object {
  return !types.isProxy(value) && memberOf(value, "isEscaped") === true;
}

function cellOf(value: unknown): Cell {
  if (value === undefined || value === null) {
    return { text: value === null ? "null" : "", isEmpty: true };
  }
  if (typeof value === "string") return { text: clip(value, MAX_CELL_LENGTH) };
  if (typeof value === "number" || typeof value === "bigint") {
    return { text: clip(String(value), MAX_CELL_LENGTH), isNumber: true };
  }
  if (value === GETTER) return { text: "[Getter]" };
  if (types.isDate(value)) {
    return { text: value.toJSON()?.replace("T00:00:00.000Z", "") ?? "Invalid Date" };
  }
  if (hasMarkup(value)) return { text: "", markup: value };
  if (Scalar.is(value)) {
    return { text: clip(String(value), MAX_CELL_LENGTH), isNumber: value.kind === "number" };
  }
  return { text: clip(pretty(value, NESTED), MAX_CELL_LENGTH) };
}

function cellAt(table: Tabular, row: number, column: number): Cell {
  try {
    return cellOf(table.cell(row, column));
  } catch (error) {
    return { text: failureMarker(error) };
  }
}

function counted(count: number, noun: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return `${digits} ${noun}${count === 1 ? "" : "s"}`;
}

/** The header, then each row, with the row's number first. */
function gridOf(table: Tabular): Cell[][] {
  const gap: Cell = { text: "…", isEmpty: true };
  const columns = indicesShown(table.columns.length, MAX_COLUMNS, MAX_COLUMNS / 2);
  const rows = indicesShown(table.rowCount, MAX_ROWS, ROWS_AT_EACH_END).map((row) => [
    row === GAP ? gap : cellOf(row),
    ...columns.map((column) => (row === GAP || column === GAP ? gap : cellAt(table, row, column))),
  ]);
  const names = columns.map((column) => (column === GAP ? gap : cellOf(table.columns[column])));
  return [[{ text: "" }, ...names], ...rows];
}

function tableHtml([header = [], ...rows]: Cell[][], size: string, isNumeric: boolean[]): object {
  const align = (column: number): string => `text-align:${isNumeric[column] ? "right" : "left"}`;
  const heading = ({ text }: Cell, column: number): unknown =>
    html`<th scope="col" style="${align(column)}">${text}</th>`;
  const cell = ({ text, markup }: Cell, column: number): unknown =>
    column === 0
      ? html`<th scope="row">${text}</th>`
      : html`<td style="${align(column)}">${markup ?? text}</td>`;
  const head = html`<thead><tr><td></td>${header.map(heading).slice(1)}</tr></thead>`;
  const body = html`<tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>`;
  const caption = html`<caption style="caption-side:bottom;text-align:left;white-space:nowrap">${size}</caption>`;
  // The classes keep MathJax from typesetting what lies between two dollar signs.
  return html`<table class="tex2jax_ignore mathjax_ignore" style="margin-left:0">${caption}${head}${body}</table>`;
}

function tableText(grid: Cell[][], isNumeric: boolean[]): string {
  const rows = grid.map((row) =>
    row.map(({ text }) => clip(text.replace(/\p{Cc}/gu, " "), MAX_TEXT_CELL_LENGTH)),
  );
  const widths = isNumeric.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  const padded = (text: string, column: number): string =>
    text[isNumeric[column] ? "padStart" : "padEnd"](widths[column] as number);
  return rows.map((row) => row.map(padded).join("  ").trimEnd()).join("\n");
}

function sizeOf({ rowCount, columns, lacks }: Tabular): string {
  const rows = `${lacks === "rows" ? "The first " : ""}${counted(rowCount, "row")}`;
  return `${rows} × ${lacks === "columns" ? "at least " : ""}${counted(columns.length, "column")}`;
}

/** Without HTML, a library's table is still a table in text, and records are like any array. */
export function renderTable(value: unknown, withHtml: boolean): Maybe<Rendering | undefined> {
  const table = tabularOf(value, MAX_ROWS);
  if (!table || (!withHtml && !table.kind)) return undefined;
  const grid = gridOf(table);
  const [header = [], ...rows] = grid;
  const isNumeric = header.map((_, column) =>
    rows.every((row) => row[column]?.isNumber || row[column]?.isEmpty),
  );
  const size = sizeOf(table);
  const text = table.kind && `${table.kind} table, ${size}\n${tableText(grid, isNumeric)}`;
  if (!withHtml) return { data: { "text/plain": text } };
  return andThen(markupText(tableHtml(grid, size, isNumeric)), (markup) => ({
    data: { "text/html": markup, ...(text && { "text/plain": text }) },
    isMarkup: rows.some((row) => row.some((cell) => cell.markup)),
  }));
}
