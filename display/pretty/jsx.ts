import { functionName, ownData } from "../values/reflect.js";
import type { Printer } from "./printer.js";

interface JsxElement {
  tag: unknown;
  props: Record<string, unknown>;
  children: unknown[];
}

export function isJsx(value: object): value is JsxElement {
  if (ownData(value, "isEscaped") !== true || ownData(value, "tag") === undefined) return false;
  return Array.isArray(ownData(value, "children")) && !!ownData(value, "props");
}

const MAX_PARTS = 100;

/** Prints an element as it was written. Its HTML would need its components to run. */
export function printJsx({ tag, props, children }: JsxElement, p: Printer): void {
  const name = typeof tag === "string" ? tag : functionName(tag).replace(/^Fragment$/, "");
  const braced = (value: unknown): void =>
    p.group({ open: "{", close: "}" }, () => p.pretty(value));
  p.text(`<${name}`);
  for (const [key, value] of Object.entries(props)) {
    if (key === "children") continue;
    p.text(` ${key}=`);
    if (typeof value === "string") p.pretty(value);
    else braced(value);
  }
  if (children.length === 0 && name) return void p.text(" />");
  p.text(">");
  p.indent(2, () => {
    for (const child of children.slice(0, MAX_PARTS)) {
      p.breakable("");
      if (typeof child === "string" && /^[^\p{Cc}<>{}]{0,80}$/u.test(child)) p.text(child);
      else if (Object(child) === child && isJsx(child as object)) p.pretty(child);
      else braced(child);
    }
    if (children.length > MAX_PARTS) p.text("...");
  });
  p.breakable("");
  p.text(`</${name}>`);
}
