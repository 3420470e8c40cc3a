/** Swaps on an addressable display that is not HTML, and so has no DOM that the kernel knows. */
import { html, raw } from "hono/html";
import type { MimeBundle } from "../cells/host.js";
import { imageHtml } from "./content/bundle-html.js";
import { handleOf } from "./display.js";
import { markdown } from "./formats/text.js";
import { record } from "./notebook/record.js";

const BEFORE = ["beforebegin", "afterbegin", "before", "prepend"];
const AFTER = ["beforeend", "afterend", "after", "append"];

/** The same picture or data as HTML, for the types that allow it. */
function asHtml(data: MimeBundle, metadata: Record<string, unknown>): unknown {
  if ("application/json" in data) {
    return html`<pre>${JSON.stringify(data["application/json"], null, 2)}</pre>`;
  }
  const type = Object.keys(data).find((name) => name.startsWith("image/"));
  return type && raw(imageHtml(type, { data, metadata }, Object(metadata[type]).alt ?? ""));
}

/** Markdown may hold HTML, and leaves a block of it alone as far as the first blank line. */
function addToMarkdown(source: string, content: string, isBefore: boolean): unknown {
  const unbroken = content.replace(/\r?\n(?=[ \t]*\r?\n)/g, "&#10;");
  const block = `<div class="tex2jax_ignore mathjax_ignore">${unbroken}</div>`;
  return markdown(isBefore ? `${block}\n\n${source}` : `${source}\n\n${block}`);
}

/**
 * Carries the swap out as an update, and returns true. Or returns false, and leaves the browser a
 * display that it can swap in.
 */
export function swapByUpdate(id: string, content: string, style: string, select?: string): boolean {
  const output = record().findAddressable(id);
  if (!output) return false;
  const { data, metadata } = output;
  if ("text/html" in data) return false;
  if (style === "none") return true;
  const { update } = handleOf(id, { autoId: true });
  if (!BEFORE.includes(style) && !AFTER.includes(style)) {
    const isDone = style === "delete" || (style !== "textContent" && select === undefined);
    update(raw(isDone && style !== "delete" ? content : ""));
    return isDone;
  }
  const [type] = Object.keys(data).filter((name) => name !== "text/plain");
  // It was too large for the record, and may well be HTML.
  if (!type) return false;
  const source = data["text/markdown"] ?? data["text/latex"];
  if (typeof source === "string" && select === undefined) {
    update(addToMarkdown(source, content, BEFORE.includes(style)));
    return true;
  }
  const equivalent = asHtml(data, metadata);
  if (!equivalent) {
    const how = select === undefined ? `The style "${style}"` : "A swap with `select`";
    throw new Error(`[cellwire] ${how} cannot add to a display of ${type}. It can be replaced.`);
  }
  update(equivalent);
  return false;
}
