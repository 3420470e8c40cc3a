/** Places where HTML allows only text, and the error for what can stand nowhere. */
import { pretty } from "../pretty/index.js";

const TEXT_ONLY = new Set(["script", "style", "textarea", "title", "option"]);
const SVG_TEXT = new Set(["text", "tspan", "textPath", "textpath", "desc"]);

/** Whether no element can stand around a signal's value there, to be changed alone. */
export function needsWholeElement(tag: string): boolean {
  return TEXT_ONLY.has(tag) || SVG_TEXT.has(tag);
}

export function holdsOnlyText(tag: string): boolean {
  return TEXT_ONLY.has(tag);
}

function nameOf(value: unknown): string {
  const text = pretty(value).replace(/\s+/g, " ");
  return text.length > 80 ? `${text.slice(0, 80).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

export function undrawable(value: unknown, parent: string): TypeError {
  const where = parent ? ` in <${parent}>` : "";
  const isClass = /^class\b/.test(typeof value === "function" ? String(value) : "");
  const advice = isClass ? " Make one with new." : " Call it, or give it to view().";
  return new TypeError(
    `[cellwire] ${nameOf(value)} cannot be drawn${where}.${typeof value === "function" ? advice : ""}`,
  );
}

/** An object's own text. One that has none is refused, where it would be "[object Object]". */
export function textOf(value: unknown, place: string): string {
  const text = typeof Object(value).toString === "function" ? String(value) : "[object Object]";
  if (!/^\[object .*\]$/.test(text)) return text;
  throw new TypeError(
    `[cellwire] ${nameOf(value)} cannot stand in ${place}, which holds only text. ` +
      "Give a string, such as JSON.stringify makes.",
  );
}
