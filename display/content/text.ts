/** Places where HTML allows only text, and the error for what can stand nowhere. */
import { pretty } from "../pretty/index.js";
import { Displayable } from "../sources.js";
import { clip, redacted } from "../values/reflect.js";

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
  return clip(pretty(value).replace(/\s+/g, " "), 80);
}

export function undrawable(value: unknown, parent: string): TypeError {
  const where = parent ? ` in <${parent}>` : "";
  const isClass = /^class\b/.test(typeof value === "function" ? String(value) : "");
  const advice = isClass ? " Make one with new." : " Call it, or give it to view().";
  return new TypeError(
    `[cellwire] ${nameOf(value)} cannot be drawn${where}.${typeof value === "function" ? advice : ""}`,
  );
}

/** The text that a Date, a URL or a Decimal has of its own. "[object Object]" is none. */
export function ownText(value: unknown): string | undefined {
  if (Array.isArray(value) || Displayable.renderingOf(value)) return undefined;
  try {
    const text = (value instanceof Error && redacted(value)) || String(value);
    return /^\[object .*\]$/.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

export function textOf(value: unknown, place: string): string {
  const text = ownText(value);
  if (text !== undefined) return text;
  throw new TypeError(
    `[cellwire] ${nameOf(value)} cannot stand in ${place}, which holds only text. ` +
      "Give a string, such as JSON.stringify makes.",
  );
}
