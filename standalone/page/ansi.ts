/** Console text as HTML, with its colours. */
import { stripVTControlCharacters } from "node:util";
import { escapeHtml } from "../../widget/output/edit-html.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's codes begin with ESC
const STYLE_CODE = /\x1b\[([\d;]*)m/;
const FONTS: Record<number, [property: string, value: string]> = {
  1: ["font-weight", "bold"],
  2: ["opacity", ".7"],
  3: ["font-style", "italic"],
  4: ["text-decoration", "underline"],
  9: ["text-decoration", "line-through"],
};
const RESETS: Record<number, string[]> = {
  22: ["font-weight", "opacity"],
  23: ["font-style"],
  24: ["text-decoration"],
  29: ["text-decoration"],
  39: ["color"],
  49: ["background"],
};

/** The first sixteen are the style sheet's, so that they suit its theme. */
function paletteColour(index: number): string {
  if (index < 16) return `var(--ansi-${index % 8})`;
  if (index >= 232) return `rgb(${Array(3).fill(8 + (index - 232) * 10)})`;
  const levels = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6);
  return `rgb(${levels.map((level) => level && 55 + level * 40)})`;
}

function applyCodes(style: Map<string, string>, codes: number[]): void {
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at] as number;
    const font = FONTS[code];
    const property = { 3: "color", 9: "color", 4: "background", 10: "background" }[
      Math.floor(code / 10)
    ];
    if (code === 0) style.clear();
    else if (font) style.set(...font);
    else if (RESETS[code]) for (const name of RESETS[code]) style.delete(name);
    else if (!property) continue;
    else if (code % 10 < 8) style.set(property, paletteColour(code % 10));
    else if (codes[++at] === 5) style.set(property, paletteColour(codes[++at] ?? 0));
    else {
      style.set(property, `rgb(${codes.slice(at + 1, at + 4)})`);
      at += 3;
    }
  }
}

export function ansiHtml(text: string): string {
  const style = new Map<string, string>();
  const parts = text.split(STYLE_CODE).map((part, index) => {
    if (index % 2 === 1) {
      applyCodes(style, part.split(";").map(Number));
      return "";
    }
    const words = escapeHtml(stripVTControlCharacters(part));
    if (style.size === 0 || !words) return words;
    return `<span style="${[...style].map((rule) => rule.join(":")).join(";")}">${words}</span>`;
  });
  return parts.join("");
}

/** Leaves of each line what was written after its last return. One at the very end still waits. */
export function overwritten(text: string): string {
  if (!text.includes("\r")) return text;
  const lastWriting = (line: string): string => line.split("\r").findLast(Boolean) ?? "";
  return text.split("\n").map(lastWriting).join("\n") + (text.endsWith("\r") ? "\r" : "");
}
