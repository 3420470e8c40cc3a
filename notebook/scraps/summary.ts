import { inspect } from "node:util";
import type { Scrap } from "./format.js";

const WIDTH = 80;

/** Escapes control characters, so that text from a file cannot send commands to a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character === "\n" ? "\\n" : `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function summarizeValue(value: unknown): string {
  const limits = { depth: 2, maxArrayLength: 20, maxStringLength: WIDTH };
  const text =
    typeof value === "string"
      ? value
      : inspect(value, { ...limits, breakLength: Infinity, compact: true });
  const characters = [...printable(text.slice(0, 2 * WIDTH + 2))];
  return characters.length > WIDTH
    ? `${characters.slice(0, WIDTH - 1).join("")}…`
    : characters.join("");
}

/** A scrap's value in one short line. */
export function summarize({ data, encoder, display, error }: Scrap): string {
  if (error) return "(cannot be read)";
  if (data === undefined) return summarizeValue(`(${Object.keys(display?.data ?? {}).join(", ")})`);
  if (encoder !== "pandas" || !Array.isArray(data)) return summarizeValue(data);
  const columns = data.length > 0 ? `: ${Object.keys(Object(data[0])).join(", ")}` : "";
  return summarizeValue(`${data.length} ${data.length === 1 ? "row" : "rows"}${columns}`);
}
