/** A Markdown cell as HTML, with the images that it names. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { markdownHtml } from "../../display/content/markdown.js";
import { unescaped } from "../../display/markup.js";
import {
  applyEdits,
  type Edit,
  openingTag,
  type Tag,
  tagsOf,
} from "../../widget/output/edit-html.js";
import { isAbsolute } from "../../widget/protocol/markup.js";
import { closeTags } from "./close-tags.js";
import { mediaTypeOf } from "./media-types.js";

const MAX_IMAGE_BYTES = 32 * 2 ** 20;
const IMAGE_TYPE = /^image\/[\w.+-]+$/;

type Cell = Record<string, unknown>;

export interface Image {
  type: string;
  bytes: Buffer;
  /** The file that it was read from. An attachment has none. */
  path?: string;
}

export interface MarkdownOptions {
  /** The notebook's folder. */
  folder: string;
  /** Where the page finds an image. Default: in a data URL. */
  imageUrl?(image: Image): string;
  /** Where a relative link leads. Default: as written. */
  linkUrl?(href: string): string;
  warn?(text: string): void;
}

/** nbformat keeps text whole, or as a list of lines. */
function joined(text: unknown): string {
  return Array.isArray(text) ? text.join("") : String(text ?? "");
}

function attachedImage(cell: Cell, name: string): Image {
  const bundle = Object(Object(cell.attachments)[name]);
  const type = Object.keys(bundle).find((key) => IMAGE_TYPE.test(key));
  if (!type) throw new Error("the cell has no such attachment");
  const content = joined(bundle[type]);
  return { type, bytes: Buffer.from(content, /^\s*</.test(content) ? "utf8" : "base64") };
}

/** The type is that of the file itself, so a link named like an image brings out nothing else. */
function imageFile(folder: string, name: string): Image {
  const path = realpathSync(resolve(folder, name));
  const type = mediaTypeOf(path);
  const stats = statSync(path);
  if (!IMAGE_TYPE.test(type) || !stats.isFile()) throw new Error("it is not an image file");
  if (stats.size > MAX_IMAGE_BYTES) throw new Error("it is over 32 MiB");
  return { type, path, bytes: readFileSync(path) };
}

function imageUrl(src: string, cell: Cell, options: MarkdownOptions): string {
  const [, attachment] = /^attachment:(.*)/s.exec(src) ?? [];
  if (!attachment && (isAbsolute(src) || src.startsWith("/"))) return src;
  try {
    const image = attachment
      ? attachedImage(cell, decodeURIComponent(attachment))
      : imageFile(options.folder, decodeURIComponent(src.replace(/[?#].*/s, "")));
    return (
      options.imageUrl?.(image) ?? `data:${image.type};base64,${image.bytes.toString("base64")}`
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    options.warn?.(
      `The image ${src} is not shown: ${code === "ENOENT" ? "it does not exist" : message}.`,
    );
    return src;
  }
}

/** The words of an element. A formula is given as it was written. */
function wordsOf(html: string, { contentStart, contentEnd }: Tag): string {
  const text = html
    .slice(contentStart, contentEnd)
    .replace(/<math alttext="([^"]*)".*?<\/math>/gs, (_, tex: string) => `$${tex}$`)
    .replace(/<style>.*?<\/style>|<[^>]*>/gs, "");
  return unescaped(text).trim();
}

export function markdownCellHtml(cell: Cell, options: MarkdownOptions): string {
  const html = markdownHtml(joined(cell.source));
  const changesOf = (tag: Tag): Record<string, string> | undefined => {
    const { src, href, id } = tag.attributes;
    if (tag.name === "img" && src) return { src: imageUrl(src, cell, options) };
    if (tag.name === "a" && href && !isAbsolute(href))
      return { href: options.linkUrl?.(href) ?? href };
    // Jupyter's ids, so that links to headings keep working.
    if (/^h[1-6]$/.test(tag.name) && !id) return { id: wordsOf(html, tag).replaceAll(" ", "-") };
    return undefined;
  };
  const edits = tagsOf(html).flatMap((tag): Edit[] => {
    const changes = changesOf(tag);
    if (!changes) return [];
    const text = openingTag(tag.name, { ...tag.attributes, ...changes });
    return [{ start: tag.start, end: tag.contentStart, text }];
  });
  return closeTags(applyEdits(html, edits));
}

/** The first heading and the first paragraph of a notebook's first Markdown cell, as text. */
export function summaryOf(cells: Cell[]): { title?: string; description?: string } {
  const first = cells.find((cell) => cell.cell_type === "markdown");
  if (!first) return {};
  const html = markdownHtml(joined(first.source));
  const tags = tagsOf(html);
  const [title, description] = [/^h[1-6]$/, /^p$/].map((wanted) => {
    const tag = tags.find(({ name }) => wanted.test(name));
    return (tag && wordsOf(html, tag)) || undefined;
  });
  return { title, description };
}
