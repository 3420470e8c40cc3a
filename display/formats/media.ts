/** Images and PDF, known by their first bytes. */
import { unescape as unescapeQuery } from "node:querystring";
import type { Rendering } from "../bundle.js";

const SIGNATURES: [type: string, label: string, start: RegExp][] = [
  ["image/png", "PNG image", /^89504e470d0a1a0a/],
  ["image/jpeg", "JPEG image", /^ffd8ff/],
  ["image/gif", "GIF image", /^474946383[79]61/],
  ["image/webp", "WebP image", /^52494646.{8}57454250/],
  ["image/bmp", "BMP image", /^424d.{8}00000000.{10}000000/],
  ["application/pdf", "PDF document", /^255044462d/],
];

export function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1000).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function renderBytes(bytes: Buffer): Rendering | undefined {
  const start = bytes.toString("hex", 0, 18);
  const [type, label] = SIGNATURES.find(([, , signature]) => signature.test(start)) ?? [];
  if (!type) return undefined;
  const text = `[${label}, ${sizeText(bytes.length)}]`;
  return { data: { [type]: bytes.toString("base64"), "text/plain": text } };
}

export function renderSvgFile(bytes: Buffer): Rendering | undefined {
  if (!/^\s*(<svg[\s>]|<[?!].*<svg[\s>])/s.test(bytes.toString("utf8", 0, 4096))) return undefined;
  return { data: { "image/svg+xml": bytes.toString(), "text/plain": "[SVG image]" } };
}

export function bytesOfDataUrl(url: string): Buffer {
  const comma = url.indexOf(",");
  const content = url.slice(comma + 1);
  if (url.slice(0, comma).endsWith(";base64")) return Buffer.from(content, "base64");
  // Not decodeURIComponent, which refuses the bare % of width="100%".
  return Buffer.from(unescapeQuery(content));
}
