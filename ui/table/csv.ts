/** CSV as Excel reads it: UTF-8 with a byte order mark, CRLF, and no cell that it would run. */
import { memberOf } from "../../display/values/reflect.js";
import { Scalar } from "../../display/values/scalars.js";
import type { ShownColumn } from "./columns.js";
import { type Rows, textOf } from "./rows.js";
import { inBatches, type Work } from "./work.js";

const BYTE_ORDER_MARK = "\uFEFF";
const PLAIN_NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/;
/** Excel drops leading zeros, and all digits after the fifteenth. */
const LOSES_DIGITS = /^-?(0\d+|\d{16,})$/;
const FORMULA = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Where the list separator is a semicolon, a cell may start after one, whatever our quotes say. */
const FORMULA_AFTER_SEMICOLON = /;(?="*[=+\-@])/g;

/** A spreadsheet takes a cell that starts with an apostrophe for text. */
function asText(text: string): string {
  const isAtRisk = PLAIN_NUMBER.test(text) ? LOSES_DIGITS.test(text) : FORMULA.test(text);
  const safe = (isAtRisk ? "'" : "") + text.replace(FORMULA_AFTER_SEMICOLON, ";'");
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The table's own text for an object is cut short. */
function wholeTextOf(value: object): string {
  if (memberOf(value, "isEscaped")) return String(value);
  try {
    const json = JSON.stringify(value, (_, item) => {
      if (typeof item === "bigint") return String(item);
      return item instanceof Map || item instanceof Set ? [...item] : item;
    });
    return json.startsWith('"') ? JSON.parse(json) : json;
  } catch {
    // It contains itself.
    return textOf(value);
  }
}

function fieldOf(value: unknown): string {
  if (Number.isNaN(value)) return "";
  if (value instanceof Date || (Scalar.is(value) && value.kind === "date")) {
    // With a "T" or a "Z", Excel sees text.
    return asText(
      textOf(value)
        .replace(/(?<=\d)T(?=\d)/, " ")
        .replace(/(\.000)?Z$/, ""),
    );
  }
  const isObject = typeof value === "object" && value !== null && !Scalar.is(value);
  return asText(isObject ? wholeTextOf(value) : textOf(value));
}

/** A line with nothing in it would not count as a row. */
const lineOf = (fields: string[]): string => `${fields.join(",") || '""'}\r\n`;

/** The file, in pieces. */
export function* csvOf(rows: Rows, positions: Uint32Array, shown: ShownColumn[]): Work<string[]> {
  const columns = shown.map(({ key }) => rows.column(key));
  const pieces = [BYTE_ORDER_MARK + lineOf(shown.map(({ key, label }) => fieldOf(label ?? key)))];
  yield* inBatches(positions.length, (from, to) => {
    const lines = Array.from(positions.subarray(from, to), (position) =>
      lineOf(columns.map((column) => fieldOf(column(position)))),
    );
    pieces.push(lines.join(""));
  });
  return pieces;
}
