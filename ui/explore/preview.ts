/** One line about a value, of bounded size whatever the value holds. */
import { pretty } from "../../display/pretty/index.js";
import { hasPrinter } from "../../display/pretty/printers.js";
import { titleOf, token } from "../../display/repr/parts.js";
import { clip, isObject } from "../../display/values/reflect.js";
import type { Entry } from "../../display/values/sections.js";
import { bracketsOf, isEmpty, type Shape, shapeOf } from "../../display/values/shape.js";

export const LINE = 80;
const GLIMPSE = { width: Infinity, maxDepth: 0, maxItems: 5, maxStringLength: 20 };

export function briefShape(value: unknown): Shape {
  const shape = shapeOf(value, { verbose: false, maxStringLength: LINE });
  return { ...shape, label: clip(shape.label, 2 * LINE) };
}

function glimpseOf(entry: Entry): string {
  const key = entry.key ? `${pretty(entry.key.value, GLIMPSE)} => ` : "";
  const value = "value" in entry ? pretty(entry.value, GLIMPSE) : "";
  const content = [entry.note, value].filter(Boolean).join(" ");
  return `${entry.name === undefined ? key : `${entry.name}: `}${content}`;
}

function firstFew({ sections }: Shape): string {
  let text = "";
  for (const section of sections) {
    for (const entry of section.read(0, LINE)) {
      text += (text && ", ") + glimpseOf(entry);
      if (text.length > LINE) return clip(text, LINE);
    }
  }
  return text;
}

export function previewOf(value: unknown, shape: Shape): string {
  if (isObject(value) && hasPrinter(value)) {
    const text = pretty(value, { ...GLIMPSE, maxDepth: 2, maxStringLength: LINE });
    return token("text", clip(text.replace(/\s+/g, " "), LINE));
  }
  if (shape.standsAlone) return titleOf(shape);
  const [open, close] = bracketsOf(shape);
  const inside = isEmpty(shape) ? "" : ` ${firstFew(shape)} `;
  const glimpse = token("note", `${open}${inside}${close}`);
  return shape.label || shape.kind === "list" ? `${titleOf(shape)} ${glimpse}` : glimpse;
}
