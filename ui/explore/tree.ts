import { escapeText, failure, token } from "../../display/repr/parts.js";
import { rememberingKeys } from "../../display/values/keys.js";
import { clip, errorFrames, errorHeading, isObject } from "../../display/values/reflect.js";
import { type Entry, listed, type Section } from "../../display/values/sections.js";
import { isEmpty, type Shape, shapeOf } from "../../display/values/shape.js";
import { briefShape, LINE, previewOf } from "./preview.js";

/** A page ends at whichever comes first. One more row and the ranges keep it under 20 KB. */
const PAGE_ROWS = 50;
const PAGE_BYTES = 8000;
/** The characters in one piece of a long string. */
const PIECE = 500;

/** The objects that a row stands inside, innermost first. */
interface Path {
  value: object;
  parent: Path | undefined;
}

function isOnPath(value: unknown, start: Path | undefined): boolean {
  for (let path = start; path; path = path.parent) if (path.value === value) return true;
  return false;
}

/** Splits what is left into at most ten ranges, with round bounds. */
function rangesOf(start: number, end: number): [number, number][] {
  let step = 100;
  while (end - start > 10 * step) step *= 10;
  const ranges: [number, number][] = [];
  for (let from = start; from < end; ) {
    const to = Math.min((Math.floor(from / step) + 1) * step, end);
    ranges.push([from, to]);
    from = to;
  }
  return ranges;
}

function piecesOf(text: string): Section {
  const bound = (at: number): number => ((text.codePointAt(at - 1) ?? 0) > 0xffff ? at + 1 : at);
  const length = Math.ceil(text.length / PIECE);
  const read = (start: number, count: number): Entry[] =>
    Array.from({ length: Math.min(count, length - start) }, (_, at) => ({
      note: text.slice(bound((start + at) * PIECE), bound((start + at + 1) * PIECE)),
    }));
  return { noun: "item", length, read };
}

/** What opening a value shows. That includes an ordinary object's hidden properties and getters. */
function sectionsOf(value: unknown, shape: Shape): Section[] {
  if (typeof value === "string") return value.length > LINE ? [piecesOf(value)] : [];
  if (!isObject(value)) return [];
  if (shape.kind === "error") {
    const heading = errorHeading(value);
    const message = heading === shape.label ? [] : [{ name: "[message]", value: heading }];
    const frames = errorFrames(value).map((frame) => ({ note: clip(frame, PIECE) }));
    return [listed(message), ...shape.sections, listed(frames)];
  }
  const isPlain = shape.kind === "object" && !shape.standsAlone && shape.sections.length === 1;
  return (isPlain ? shapeOf(value, { verbose: true, maxStringLength: LINE }) : shape).sections;
}

/**
 * Rows of HTML for a value, made as they are asked for. A row that opens is known by a number,
 * so no key ever passes through a URL.
 */
export class Tree {
  readonly #branches: (() => string)[] = [];
  readonly #urlOf: (branch: number) => string;

  constructor(urlOf: (branch: number) => string) {
    this.#urlOf = urlOf;
  }

  /** The value's own row, opened. */
  root(value: unknown): string {
    return this.#valueRow("", value, undefined, true);
  }

  /** The rows inside a branch, if there is one of that number. */
  open(branch: number): string | undefined {
    const rows = this.#branches[branch];
    return rows && this.#guarded("", rows);
  }

  #guarded(head: string, rows: () => string): string {
    try {
      return rememberingKeys(rows);
    } catch (error) {
      return `<li>${head}${failure(error)}</li>`;
    }
  }

  #branch(summary: string, rows: () => string, attributes = ""): string {
    const url = escapeText(this.#urlOf(this.#branches.push(rows) - 1));
    const loader = `<li hx-get="${url}" hx-trigger="intersect,opened" hx-sync="this:drop" hx-swap="outerHTML">…</li>`;
    return `<li><details${attributes}><summary>${summary}</summary><ul>${loader}</ul></details></li>`;
  }

  #valueRow(head: string, value: unknown, parent: Path | undefined, isOpen = false): string {
    return this.#guarded(head, () => {
      const shape = briefShape(value);
      const mark = isOnPath(value, parent) ? `${token("reference", "Circular")} ` : "";
      const summary = head + mark + previewOf(value, shape);
      const sections = sectionsOf(value, shape);
      if (isEmpty({ ...shape, sections })) return `<li>${summary}</li>`;
      const path = isObject(value) ? { value, parent } : parent;
      if (isOpen) {
        const rows = this.#pages(sections, path);
        return `<li><details open><summary>${summary}</summary><ul>${rows}</ul></details></li>`;
      }
      return this.#branch(summary, () => this.#pages(sectionsOf(value, briefShape(value)), path));
    });
  }

  #entryRow(entry: Entry, path: Path | undefined): string {
    const { name, index, key, note, get, value } = entry;
    let head = index === undefined ? "" : `${token("index", `${index}:`)} `;
    if (name !== undefined) head = `${token("key", clip(name, LINE))}: `;
    if (get) {
      const evaluate = (): string => this.#valueRow("", get(), path);
      return this.#branch(head + token("note", note ?? ""), evaluate);
    }
    if (key) return this.#guarded(head, () => this.#pairRow(key.value, value, path));
    if (!("value" in entry)) return `<li>${head}${token("text", note ?? "")}</li>`;
    return this.#valueRow(note ? `${head}${token("note", note)} ` : head, value, path);
  }

  /** A Map's key can need opening as much as its value. */
  #pairRow(key: unknown, value: unknown, path: Path | undefined): string {
    const shape = briefShape(key);
    const head = `${previewOf(key, shape)} =&gt; `;
    if (isEmpty({ ...shape, sections: sectionsOf(key, shape) })) {
      return this.#valueRow(head, value, path);
    }
    const pair = listed([
      { name: "key", value: key },
      { name: "value", value },
    ]);
    return this.#branch(head + previewOf(value, briefShape(value)), () =>
      this.#pages([pair], path),
    );
  }

  #pages(sections: Section[], path: Path | undefined): string {
    let rows = "";
    for (const section of sections) {
      rows += this.#page(section, [0, section.length], path, Buffer.byteLength(rows));
    }
    return rows || `<li>${token("note", "empty")}</li>`;
  }

  /** The first rows of a range, then the rest as smaller ranges: any item is a few clicks away. */
  #page(
    section: Section,
    [start, end]: [number, number],
    path: Path | undefined,
    used = 0,
  ): string {
    const rows: string[] = [];
    let next = start;
    let bytes = used;
    for (const entry of section.read(start, PAGE_ROWS)) {
      if (next >= end || rows.length >= PAGE_ROWS || bytes >= PAGE_BYTES) break;
      const row = this.#entryRow(entry, path);
      rows.push(row);
      bytes += Buffer.byteLength(row);
      next += entry.span ?? 1;
    }
    const isCrowded = used >= PAGE_BYTES && next < end;
    for (const range of isCrowded ? [[next, end] as [number, number]] : rangesOf(next, end)) {
      const noun = section.noun === "property" ? "properties " : "";
      const summary = token("note", `[${noun}${range[0]} … ${range[1] - 1}]`);
      rows.push(
        this.#branch(summary, () => this.#page(section, range, path), ' class="repr-range"'),
      );
    }
    return rows.join("");
  }
}
