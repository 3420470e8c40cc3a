/** Brings content into the form that Jupyter's messages and notebooks hold. */

import { types } from "node:util";
import type { MimeBundle } from "../cells/host.js";
import { JSON_TYPE } from "../notebook/nbformat.js";
import { isMarkup, markupText } from "./markup.js";
import { allOf, andThen, isPromise, type Maybe } from "./maybe.js";
import { isMimeType, isTextType } from "./mime.js";

export interface Rendering {
  data: MimeBundle;
  metadata?: Record<string, unknown>;
  /** The HTML came from JSX, html``, a component or a Response. */
  isMarkup?: boolean;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}

export function isBundle(value: unknown): value is MimeBundle {
  return isPlainObject(value) && Object.keys(value).every(isMimeType);
}

export function bytesOf(value: unknown): Buffer | undefined {
  if (types.isAnyArrayBuffer(value)) return Buffer.from(value as ArrayBuffer);
  if (!types.isUint8Array(value) && !types.isUint8ClampedArray(value)) return undefined;
  return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

/** Left to itself, JSON refuses a bigint and writes every Map and Set as `{}`. */
function keepWhatJsonLacks(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value !== "object") return value;
  if (types.isSet(value)) return [...value];
  if (!types.isMap(value)) return value;
  const hasNames = [...value.keys()].every((key) => typeof key === "string");
  return hasNames ? Object.fromEntries(value as Map<string, unknown>) : [...value];
}

/** A copy, so that an output keeps the value as it was when displayed. */
export function jsonCopy(value: unknown): unknown {
  let text: string | undefined;
  try {
    text = JSON.stringify(value, keepWhatJsonLacks);
  } catch (cause) {
    const isTooDeep = cause instanceof RangeError && /call stack/.test(cause.message);
    const reason = isTooDeep ? "it is nested too deeply, or contains itself" : String(cause);
    throw new TypeError(`[cellwire] This value cannot be written as JSON: ${reason}`, { cause });
  }
  if (text !== undefined) return JSON.parse(text);
  throw new TypeError(`[cellwire] A value of type ${typeof value} cannot be written as JSON.`);
}

function encode(type: string, content: unknown): Maybe<unknown> {
  if (JSON_TYPE.test(type)) return jsonCopy(content);
  if (typeof content === "string") return content;
  if (isMarkup(content)) return markupText(content);
  const bytes = bytesOf(content);
  if (bytes) return bytes.toString(isTextType(type) ? "utf8" : "base64");
  // Notebook files hold text as lists of lines.
  if (Array.isArray(content) && content.every((line) => typeof line === "string")) {
    return content.join("");
  }
  // Such as Vega 6's, whose name nbformat does not know as JSON.
  if (type.endsWith(".json")) return jsonCopy(content);
  throw new TypeError(
    `[cellwire] The content of ${type} must be a string or bytes, not of type ${typeof content}.`,
  );
}

/** Awaits each content, writes bytes as base64, and leaves out the types that have none. */
export function encodeBundle(bundle: MimeBundle): Maybe<Rendering> {
  const rendering: Rendering = { data: {} };
  const entries = Object.entries(bundle).map(([type, given]) =>
    andThen(given, (content) => {
      if (content === undefined || (content === null && !JSON_TYPE.test(type))) return [];
      if (type === "text/html" && isMarkup(content)) rendering.isMarkup = true;
      const encoded = encode(type, content);
      return isPromise(encoded) ? encoded.then((late) => [[type, late]]) : [[type, encoded]];
    }),
  );
  return andThen(allOf(entries), (all) => ({ ...rendering, data: Object.fromEntries(all.flat()) }));
}
