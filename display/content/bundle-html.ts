/** A MIME bundle as HTML that can stand inside other HTML. */
import { stripVTControlCharacters } from "node:util";
import { html } from "hono/html";
import type { Rendering } from "../bundle.js";
import { asSvgFile } from "../formats/dom.js";
import { markdownHtml, withinLine } from "./markdown.js";
import { latexHtml } from "./math.js";

/** On an element that shows a MIME bundle, as JSON, which the front end is to draw. */
const BUNDLE = "data-cellwire-bundle";
const HOLDS_A_LINE = /^(p|h\d|span|a|b|i|em|strong|small|label|button|summary|legend|caption)$/;
const IMAGE_TYPES = ["svg+xml", "png", "jpeg", "gif", "webp", "bmp"].map((name) => `image/${name}`);

export function isOnlyText({ data }: Rendering): boolean {
  return Object.keys(data).every((type) => type === "text/plain");
}

export function imageHtml(type: string, { data, metadata = {} }: Rendering, alt: string): string {
  const content = data[type] as string;
  const base64 =
    type === "image/svg+xml" ? Buffer.from(asSvgFile(content)).toString("base64") : content;
  const { width, height } = Object(metadata[type]);
  const sizes = [width && html` width="${width}"`, height && html` height="${height}"`];
  return String(html`<img src="data:${type};base64,${base64}" alt="${alt}"${sizes}>`);
}

/** The first of HTML, Markdown and LaTeX that a bundle has, in the order of Jupyter's front ends. */
function markupOf({ data }: Rendering): string | undefined {
  const { "text/html": markup, "text/markdown": markdown, "text/latex": latex } = data;
  if (typeof markup === "string") return markup;
  if (typeof markdown === "string") return markdownHtml(markdown);
  return typeof latex === "string" ? latexHtml(latex) : undefined;
}

/** `parent` is the tag that it will stand in, where that is known. */
export function bundleHtml(rendering: Rendering, parent = ""): string {
  const { data, metadata = {} } = rendering;
  const markup = markupOf(rendering);
  if (markup !== undefined) return HOLDS_A_LINE.test(parent) ? withinLine(markup) : markup;
  const plain = stripVTControlCharacters(String(data["text/plain"] ?? ""));
  const image = IMAGE_TYPES.find((type) => typeof data[type] === "string");
  if (image) return imageHtml(image, rendering, plain);
  const fallback = html`<pre>${plain}</pre>`;
  if (isOnlyText(rendering)) return String(fallback);
  // JSON, charts, widgets and the like are drawn by the front end's own renderers.
  const bundle = JSON.stringify({ data, metadata });
  return String(html`<div ${BUNDLE}="${bundle}" hx-morph-skip-children>${fallback}</div>`);
}
