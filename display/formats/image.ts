import { readFileSync } from "node:fs";
import { html } from "hono/html";
import { bytesOf, type Rendering } from "../bundle.js";
import { imageHtml } from "../content/bundle-html.js";
import { checkOptions } from "../options.js";
import { Displayable } from "../sources.js";
import { startOf } from "../values/reflect.js";
import { bytesOfDataUrl, renderBytes, renderSvgFile } from "./media.js";
import { isBlob } from "./response.js";

export interface ImageOptions {
  /** In CSS pixels. */
  width?: number;
  height?: number;
  /** Stands for the image where it cannot be seen. */
  alt?: string;
}

function imageTag(url: string, { width, height, alt = "" }: ImageOptions): string {
  const sizes = [width && html` width="${width}"`, height && html` height="${height}"`];
  return String(html`<img src="${url}" alt="${alt}"${sizes}>`);
}

function renderImage(bytes: Buffer, options: ImageOptions, origin: string): Rendering {
  const { data } = renderBytes(bytes) ?? renderSvgFile(bytes) ?? {};
  if (!data) {
    throw new TypeError(`[cellwire] ${origin} no PNG, JPEG, GIF, WebP, BMP, SVG or PDF image.`);
  }
  const type = Object.keys(data)[0] as string;
  if (options.alt) data["text/plain"] = options.alt;
  if (type === "image/svg+xml" && (options.width || options.height)) {
    // JupyterLab reads no size from an SVG's metadata.
    data["text/html"] = imageHtml(type, { data, metadata: { [type]: options } }, options.alt ?? "");
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { data, metadata: given.length > 0 ? { [type]: Object.fromEntries(given) } : {} };
}

function readImage(path: string | URL): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code;
    const name = startOf(String(path), 200);
    throw new Error(`[cellwire] image() cannot read the file "${name}" (${reason}).`, { cause });
  }
}

function renderAddress(source: string | URL, options: ImageOptions): Rendering {
  const text = String(source);
  if (/^https?:\/\//i.test(text)) {
    return { data: { "text/html": imageTag(text, options), "text/plain": options.alt || text } };
  }
  if (text.startsWith("data:")) return renderImage(bytesOfDataUrl(text), options, "That URL holds");
  if (/^[\w+/=\s]+$/.test(text.slice(0, 4096)) && text.length >= 32) {
    const bytes = Buffer.from(text, "base64");
    if (renderBytes(bytes.subarray(0, 32))) return renderImage(bytes, options, "That text holds");
  }
  const path = text.startsWith("file:") ? new URL(text) : text;
  return renderImage(readImage(path), options, `The file "${text}" holds`);
}

/**
 * An image, from bytes, base64, a Blob, a file's path or a URL. All but an http(s) URL are saved in
 * the notebook.
 *
 * @example
 * image("chart.png", { width: 300, alt: "Sales by month" });
 */
export function image(
  source: Uint8Array | ArrayBuffer | Blob | string | URL,
  options: ImageOptions = {},
): Displayable {
  checkOptions("image", options, ["width", "height", "alt"]);
  for (const size of [options.width, options.height]) {
    if (size === undefined || (Number.isFinite(size) && size > 0)) continue;
    throw new TypeError("[cellwire] An image's width and height are numbers of pixels, above 0.");
  }
  if (typeof source === "string" || source instanceof URL) {
    return new Displayable(renderAddress(source, options));
  }
  const ofBytes = (bytes: Buffer): Rendering => renderImage(bytes, options, "These bytes are");
  const bytes = bytesOf(source);
  if (bytes) return new Displayable(ofBytes(bytes));
  if (isBlob(source)) {
    return new Displayable(source.arrayBuffer().then((buffer) => ofBytes(Buffer.from(buffer))));
  }
  throw new TypeError("[cellwire] image() takes bytes, base64, a Blob, a file's path or a URL.");
}
