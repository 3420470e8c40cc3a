/** Content whose type the user names. */
import { html as escaping, raw } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";
import { jsonCopy } from "../bundle.js";
import { markdownHtml } from "../content/markdown.js";
import { template } from "../content/template.js";
import { isMarkup, markupText } from "../markup.js";
import { andThen, isPromise } from "../maybe.js";
import { checkOptions } from "../options.js";
import { screenful } from "../pretty/screenful.js";
import { Displayable } from "../sources.js";

type Text = string | TemplateStringsArray;
type Markup = ReturnType<typeof escaping>;

const HAS_MATH_DELIMITERS = /(?<!\\)(\$|\\[[(])|^\s*\\begin\{/;

function isTemplate(text: unknown): text is TemplateStringsArray {
  return Array.isArray(text) && "raw" in text;
}

function stringOf(caller: string, text: unknown): string {
  if (typeof text === "string") return text;
  throw new TypeError(
    `[cellwire] ${caller}() takes a string or a template, not a value of type ${typeof text}.`,
  );
}

function sourceText(type: string, text: string): Displayable {
  return new Displayable({ data: { [type]: text, "text/plain": text } });
}

/**
 * HTML. As a template tag it escapes text, and draws any other value. A plain string is taken as it is.
 *
 * @example
 * html`<b>${name}</b>`;
 * html("<b>trusted markup</b>");
 */
export function html(markup: string): HtmlEscapedString;
export function html(markup: Markup): Markup;
export function html(strings: TemplateStringsArray, ...values: unknown[]): Markup;
export function html(text: Text | Markup, ...values: unknown[]): Markup {
  if (isTemplate(text)) return template(text, ...values);
  if (isPromise(text) || isMarkup(text)) return template`${text}`;
  return raw(stringOf("html", text));
}

export interface MarkdownOptions {
  /**
   * `false` is for text from strangers and models. HTML in it stays text, links lead only to other
   * sites, and images are not fetched.
   */
  html?: boolean;
}

function markdownText(text: string, options: unknown): Displayable {
  // `texts.map(markdown)` gives an index there.
  if (options === undefined || typeof options === "number")
    return sourceText("text/markdown", text);
  checkOptions("markdown", options, ["html"]);
  const { html: allowsHtml = true } = options as MarkdownOptions;
  if (typeof allowsHtml !== "boolean") {
    throw new TypeError("[cellwire] markdown()'s option html is true or false.");
  }
  if (allowsHtml) return sourceText("text/markdown", text);
  // With text/markdown among its types, a front end would draw the markup after all.
  return new Displayable({ data: { "text/html": markdownHtml(text, false), "text/plain": text } });
}

/**
 * Markdown, from a string or a template. A template's values are Markdown too.
 *
 * @example
 * markdown(`**${rows.length}** rows`);
 * markdown(reply, { html: false });
 */
export function markdown(text: string, options?: MarkdownOptions): Displayable;
export function markdown(text: Text, ...values: unknown[]): Displayable;
export function markdown(text: Text, ...values: unknown[]): Displayable {
  if (!isTemplate(text)) return markdownText(stringOf("markdown", text), values[0]);
  // A part has no cooked form when it holds something like \underline.
  const parts = text.raw.map((part, index) => text[index] ?? part);
  return sourceText("text/markdown", String.raw({ raw: parts }, ...values));
}

/**
 * LaTeX. Text without delimiters is one formula. In a template, backslashes need no doubling.
 *
 * @example
 * latex`\frac{${a}}{${b}}`;
 */
export function latex(text: Text, ...values: unknown[]): Displayable {
  const source = isTemplate(text) ? String.raw(text, ...values) : stringOf("latex", text);
  const delimited = HAS_MATH_DELIMITERS.test(source) ? source : `$$${source}$$`;
  return new Displayable({ data: { "text/latex": delimited, "text/plain": source } });
}

/**
 * An SVG image, from a string, JSX, or a template, whose values are escaped.
 *
 * @example
 * svg`<svg width="40" height="40"><circle cx="20" cy="20" r="${radius}" /></svg>`;
 */
export function svg(text: Text | Markup, ...values: unknown[]): Displayable {
  const given: unknown = isTemplate(text) ? escaping(text, ...values) : text;
  const isText = !isMarkup(given) && !isPromise(given);
  return new Displayable(
    andThen(isText ? stringOf("svg", given) : markupText(given as object), (source) => ({
      data: { "image/svg+xml": source, "text/plain": "[SVG image]" },
    })),
  );
}

export interface JsonOptions {
  expanded?: boolean;
  root?: string;
}

/**
 * Data as a tree that opens and can be searched.
 *
 * @example
 * json({ name: "Ada", tags: ["a", "b"] }, { expanded: true });
 */
export function json(value: unknown, options: JsonOptions = {}): Displayable {
  checkOptions("json", options, ["expanded", "root"]);
  const copy = jsonCopy(value);
  // JupyterLab's viewer shows null, false, 0 and "" as an empty object.
  if (!copy) return new Displayable({ data: { "text/plain": JSON.stringify(copy) } });
  return new Displayable({
    data: { "application/json": copy, "text/plain": screenful(copy) },
    metadata: Object.keys(options).length > 0 ? { "application/json": { ...options } } : {},
  });
}
