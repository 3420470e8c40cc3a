import { createRequire } from "node:module";
import type * as Htmlparser from "htmlparser2";
import { rangeEnd, VIEW } from "../protocol/markup.js";

export interface Tag {
  name: string;
  attributes: Record<string, string>;
  /** Offsets of the whole element (or of the component that it starts), and of its content. */
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

export interface Edit {
  start: number;
  end: number;
  text: string;
}

let parser: typeof Htmlparser | undefined;

/** Every element, in the order of the opening tags. Most outputs never need the parser. */
export function tagsOf(html: string): Tag[] {
  parser ??= createRequire(import.meta.url)("htmlparser2") as typeof Htmlparser;
  const tags: Tag[] = [];
  const open: Tag[] = [];
  const ranges = new Map<string, Tag>();
  const reader: Htmlparser.Parser = new parser.Parser({
    onopentag(name: string, attributes: Record<string, string>): void {
      const [start, end] = [reader.startIndex, reader.endIndex + 1];
      const tag = { name, attributes, start, contentStart: end, contentEnd: end, end };
      tags.push(tag);
      open.push(tag);
      if (name === "template" && attributes[VIEW]) ranges.set(rangeEnd(attributes[VIEW]), tag);
    },
    oncomment(text: string): void {
      const tag = ranges.get(text);
      if (tag) tag.end = reader.endIndex + 1;
    },
    onclosetag(_name: string, isImplied: boolean): void {
      const tag = open.pop();
      if (!tag) return;
      tag.contentEnd = Math.max(reader.startIndex, tag.contentStart);
      tag.end = isImplied ? tag.contentEnd : reader.endIndex + 1;
    },
  });
  reader.end(html);
  return tags;
}

/** Applies edits given in order. One that lies inside an earlier one is passed over. */
export function applyEdits(html: string, edits: Edit[]): string {
  let result = "";
  let position = 0;
  for (const { start, end, text } of edits) {
    if (start < position) continue;
    result += html.slice(position, start) + text;
    position = end;
  }
  return result + html.slice(position);
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `true` writes the name alone. `false` and `undefined` write nothing. */
export type Attributes = Record<string, string | number | boolean | undefined>;

export function openingTag(tag: string, attributes: Attributes): string {
  let text = `<${tag}`;
  for (const name in attributes) {
    const value = attributes[name];
    if (value === true) text += ` ${name}`;
    else if (typeof value === "number") text += ` ${name}="${value}"`;
    else if (value !== false && value !== undefined)
      text += ` ${name}="${escapeHtml(String(value))}"`;
  }
  return `${text}>`;
}
