/** Responses and Blobs, displayed as the type that they say they are. */

import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { html } from "hono/html";
import { JSON_TYPE } from "../../notebook/nbformat.js";
import type { Rendering } from "../bundle.js";
import { plainTextOf } from "../markup.js";
import { screenful } from "../pretty/screenful.js";
import { clip } from "../values/reflect.js";
import { renderBytes, renderSvgFile, sizeText } from "./media.js";

const MAX_BODY_BYTES = 32_000_000;
const MAX_ERROR_LENGTH = 20_000;
const SHOWN_AS_THEY_ARE = ["text/markdown", "text/latex"];
const READABLE = /^text\/|[/+](xml|json|yaml|x-ndjson|javascript|x-www-form-urlencoded)$/;

/** Answers of the notebook's own routes, also where a route has fetched them from elsewhere. */
export const ownResponses: WeakSet<object> = new WeakSet();

/** By the tag, since merely naming the global `Response` makes Node load all of fetch. */
export function isResponse(value: object): value is Response {
  return Reflect.get(value, Symbol.toStringTag) === "Response" && "clone" in value;
}

export function isBlob(value: unknown): value is Blob {
  const tag: unknown = Object(value)[Symbol.toStringTag];
  return (tag === "Blob" || tag === "File") && "arrayBuffer" in Object(value);
}

function plain(text: string): Rendering {
  return { data: { "text/plain": text } };
}

function decode(bytes: Buffer, contentType: string): string {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType)?.[1]).decode(bytes);
  } catch {
    return bytes.toString();
  }
}

function renderJson(type: string, text: string): Rendering {
  try {
    const value: unknown = JSON.parse(text);
    if (!value) return plain(text);
    // A front end that lacks a viewer for the special type still has one for JSON.
    const shownAs = type.startsWith("application/vnd.vega") ? type : "application/json";
    return { data: { [shownAs]: value, "text/plain": screenful(value) } };
  } catch {
    return plain(text);
  }
}

/** A page from the network must not run its scripts where they could command the kernel. */
function renderPage(page: string, isForeign: boolean): Rendering {
  const text = plainTextOf(page);
  if (!isForeign) return { data: { "text/html": page, "text/plain": text }, isMarkup: true };
  const style = "width:100%;height:24em;border:1px solid #8888;background:white";
  const frame = html`<iframe sandbox title="Fetched page" style="${style}" srcdoc="${page}"></iframe>`;
  return { data: { "text/html": String(frame), "text/plain": text } };
}

function renderBody(bytes: Buffer, contentType: string, isForeign: boolean): Rendering {
  const type = (contentType.split(";")[0] as string).trim().toLowerCase();
  const text = (): string => decode(bytes, contentType);
  if (type === "text/html") return renderPage(text(), isForeign);
  if (JSON_TYPE.test(type)) return renderJson(type, text());
  if (SHOWN_AS_THEY_ARE.includes(type) && !isForeign) {
    return { data: { [type]: text(), "text/plain": text() } };
  }
  const media = type === "image/svg+xml" ? renderSvgFile(bytes) : renderBytes(bytes);
  if (media) return media;
  if (READABLE.test(type) || (!type && isUtf8(bytes) && !bytes.includes(0))) return plain(text());
  const summary = `[${type || "binary data"}, ${sizeText(bytes.length)}]`;
  if (!/^(image|audio|video)\/[\w.+-]+$/.test(type)) return plain(summary);
  const url = `data:${type};base64,${bytes.toString("base64")}`;
  const player = type.slice(0, 5);
  const tag =
    player === "image" ? `<img src="${url}">` : `<${player} controls src="${url}"></${player}>`;
  return { data: { "text/html": tag, "text/plain": summary } };
}

function tooLarge(): Rendering {
  return plain(`[More than ${sizeText(MAX_BODY_BYTES)}, which is too much to display]`);
}

/** Reads a copy, so that the user can still read the response. */
async function readBody(response: Response): Promise<Buffer | undefined> {
  const reader = response.clone().body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    size += next.value.length;
    chunks.push(next.value);
    if (size <= MAX_BODY_BYTES) continue;
    // Cancelling a copy settles only once the original is cancelled too.
    reader?.cancel().catch(() => {});
    return undefined;
  }
  return Buffer.concat(chunks);
}

function statusOf({ status, statusText, headers }: Response): string {
  const location = headers.get("location");
  const { STATUS_CODES } = createRequire(import.meta.url)("node:http");
  const line = `HTTP ${status} ${statusText || (STATUS_CODES[status] ?? "")}`.trim();
  return location ? `${line} → ${location}` : line;
}

function underStatus(status: string, { data, isMarkup }: Rendering): Rendering {
  const text = String(data["text/plain"]);
  const style =
    "padding:4px 8px;margin-bottom:4px;border-left:3px solid var(--cellwire-error,#d32f2f);" +
    "background:var(--cellwire-error-background,#f443362b)";
  const banner = html`<div role="alert" style="${style}">${status}</div>`;
  const cut = clip(text, MAX_ERROR_LENGTH);
  const body = String(data["text/html"] ?? (text && html`<pre>${cut}</pre>`));
  // Of a whole page only the body is displayed, so the banner has to be inside it.
  const opening = isMarkup ? /<body(\s[^<>]*)?>|<\/head>(?!\s*<body)/i.exec(body) : null;
  const place = opening ? opening.index + opening[0].length : 0;
  const shown = body.slice(0, place) + banner + body.slice(place);
  return { data: { "text/html": shown, "text/plain": `${status}\n${text}`.trimEnd() }, isMarkup };
}

export async function renderResponse(response: Response): Promise<Rendering> {
  const contentType = response.headers.get("content-type") ?? "";
  const isFailure = response.status >= 400;
  const noting = (note: string): Rendering =>
    isFailure
      ? underStatus(statusOf(response), plain(note))
      : plain(`${statusOf(response)} ${note}`.trim());
  if (response.bodyUsed || response.body?.locked) return noting("[The body has been read]");
  if (contentType.startsWith("text/event-stream")) return noting("[A stream of events]");
  const bytes = await readBody(response);
  if (bytes?.length === 0 && !(response.ok && contentType.startsWith("text/html"))) {
    return noting("");
  }
  const isForeign = response.url !== "" && !ownResponses.has(response);
  const body = bytes ? renderBody(bytes, contentType, isForeign) : tooLarge();
  return isFailure ? underStatus(statusOf(response), body) : body;
}

/** A Blob may be anyone's upload, so a page in it is treated as a foreign one. */
export async function renderBlob(blob: Blob): Promise<Rendering | undefined> {
  if (blob.size === 0 || blob.size > MAX_BODY_BYTES) return undefined;
  return renderBody(Buffer.from(await blob.arrayBuffer()), blob.type, true);
}
