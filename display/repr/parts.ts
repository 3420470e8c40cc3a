/** The pieces of HTML that values are made of. Each must read well with no style sheet. */
import { html } from "hono/html";
import { markupText } from "../markup.js";
import { className, failureMarker, isObject } from "../values/reflect.js";
import { bracketsOf, isEmpty, type Shape } from "../values/shape.js";

/** The most characters in a container that stays on one line. */
const LINE = 72;
/** The most characters in each item of a list that flows like a paragraph. */
const WORD = 24;
const BLOCK_TAG = /<(details|div|p|pre|table|ul|ol|dl|h\d|figure|section)[\s>]/i;

export interface Row {
  /** The key's HTML, with the sign that follows it. */
  key?: string;
  index?: number;
  value: string;
}

export function escapeText(text: string): string {
  return /[&<>'"]/.test(text) ? String(html`${text}`) : text;
}

/** The HTML of what a user's function returned. */
export function htmlOf(content: unknown): string {
  const text = markupText(html`${content}`);
  if (typeof text === "string") return text;
  text.catch(() => {});
  throw new TypeError("[cellwire] repr() cannot wait. Return markup with no promise in it.");
}

export function token(kind: string, text: string): string {
  return `<span class="repr-${kind}">${escapeText(text)}</span>`;
}

export function failure(error: unknown): string {
  return token("error", failureMarker(error));
}

export function textBlock(text: string): string {
  return text.includes("\n")
    ? `<pre class="repr-text">${escapeText(text)}</pre>`
    : token("text", text);
}

export function labelOf({ kind, label, standsAlone }: Shape): string {
  return label && token(standsAlone ? kind : "label", label);
}

/** A label that is never empty. */
export function titleOf(shape: Shape): string {
  if (shape.label) return labelOf(shape);
  return token("label", shape.kind === "list" ? `Array(${shape.sections[0]?.length})` : "Object");
}

export function shortForm(shape: Shape): string {
  const [open, close] = bracketsOf(shape);
  if (isEmpty(shape) && shape.standsAlone) return labelOf(shape);
  if (isEmpty(shape)) return `${labelOf(shape)} ${open}${close}`.trim();
  return `${shape.kind === "list" ? titleOf(shape) : labelOf(shape)} ${open}…${close}`.trim();
}

/** For an object whose class hides its properties behind a form of its own. */
export function nameOnly(value: unknown): string {
  return `${token("label", (isObject(value) && className(value)) || "Object")} {…}`;
}

export function isBlock(markup: string): boolean {
  return BLOCK_TAG.test(markup);
}

/** About how many characters a piece shows, if it can stand in a line. */
function widthOf(markup: string): number {
  if (markup.length > 60 * LINE || isBlock(markup)) return Infinity;
  return markup.replace(/<[^>]*>/g, "").replace(/&#?\w+;/g, "&").length;
}

export function foldable(title: string, body: string, isOpen: boolean): string {
  return `<details class="repr-fold"${isOpen ? " open" : ""}><summary>${title}</summary>${body}</details>`;
}

function listItem({ key, index, value }: Row): string {
  const head = key ?? (index === undefined ? "" : token("index", `${index}:`));
  return `<li><span>${head}</span> <span>${value}</span></li>`;
}

/** On one line if it is small, as a paragraph if its items are, and otherwise a row for each. */
export function container(label: string, title: string, brackets: string[], rows: Row[]): string {
  const items = rows.map(({ key, value }) => (key ? `${key} ${value}` : value));
  const widths = items.map(widthOf);
  const [open, close] = brackets;
  if (widths.reduce((sum, width) => sum + width + 2, widthOf(label)) <= LINE) {
    const inside = items.length > 0 ? ` ${items.join(", ")} ` : "";
    return `${label}${widthOf(label) > 0 ? " " : ""}${open}${inside}${close}`;
  }
  const flows = rows.every(({ key }, at) => !key && (widths[at] as number) <= WORD);
  if (flows) return foldable(title, `<div class="repr-flow">${items.join(", ")}</div>`, true);
  return foldable(title, `<ul class="repr-rows">${rows.map(listItem).join("")}</ul>`, true);
}
