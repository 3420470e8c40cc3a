/** Parses JSON as Python writes it: with NaN and Infinity, and with integers of any size. */
import { randomUUID } from "node:crypto";
import { setField } from "../values.js";

const MAX_DEPTH = 1000;
/** Python's own limit. */
const MAX_DIGITS = 4300;
/** JSON.parse takes seconds on a file of opening brackets, so such a file goes to the scanner. */
const DEEP_OPENING = "[".repeat(MAX_DEPTH);

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw new RangeError(`it is nested more than ${MAX_DEPTH} levels deep`);
}

function mayBeRounded(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (typeof value !== "object" || value === null) return false;
  checkDepth(depth);
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof item !== "string" && mayBeRounded(item, depth + 1)) return true;
  }
  return false;
}

/** The index of the quote that closes a string, or -1. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return -1;
}

/** Wraps each number that JSON.parse would reject or round as `{ [key]: its text }`. */
function wrapNumbers(text: string, key: string): { wrapped: string; isClosed: boolean } {
  const tokens = /["{}[\]]|NaN|-?Infinity|(?<![\d.eE+-])-?[1-9]\d{15}\d*(?![\d.eE])/g;
  const parts: string[] = [];
  let copied = 0;
  let depth = 0;
  let inString = false;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token === '"') {
      tokens.lastIndex = endOfString(text, tokens.lastIndex) + 1;
      inString = tokens.lastIndex === 0;
      if (inString) break;
    } else if (token === "{" || token === "[") checkDepth(++depth);
    else if (token === "}" || token === "]") depth--;
    else if (token.replace("-", "").length > MAX_DIGITS) {
      throw new RangeError(`it has an integer of more than ${MAX_DIGITS} digits`);
    } else if (!Number.isSafeInteger(Number(token))) {
      parts.push(text.slice(copied, match.index), `{"${key}":"${token}"}`);
      copied = tokens.lastIndex;
    }
  }
  return { wrapped: parts.join("") + text.slice(copied), isClosed: depth <= 0 && !inString };
}

function unwrapNumbers(value: unknown, key: string): unknown {
  if (typeof value !== "object" || value === null) return value;
  const container = value as Record<string, unknown>;
  const token = container[key];
  if (typeof token === "string") return /\d/.test(token) ? BigInt(token) : Number(token);
  for (const name of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const item = container[name];
    if (typeof item === "object") setField(value, name, unwrapNumbers(item, key));
  }
  return value;
}

function explain(error: Error, text: string, isClosed: boolean): SyntaxError {
  const found = /at position (\d+)/.exec(error.message)?.[1];
  const position = found === undefined ? undefined : Number(found);
  const isAtEnd =
    error.message.includes("end of JSON") ||
    (position ?? -1) >= text.trimEnd().length ||
    /[\s,:[](Na?|-?I[nfit]*)$/.test(text.slice(-12));
  if (!isClosed && isAtEnd)
    return new SyntaxError("it is truncated: its JSON stops before the end");
  const where = position === undefined ? "" : ` at line ${lineAt(text, position)}`;
  const reason = error.message.replace(/( in JSON)? at position.*| is not valid JSON/, "");
  return new SyntaxError(`it is not valid JSON${where}: ${reason.replace(/\s+/g, " ")}`);
}

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", at + 1)) {
    line++;
  }
  return line;
}

/** An integer that a number cannot hold exactly becomes a bigint. Invalid JSON throws a SyntaxError. */
export function parseJson(text: string): unknown {
  try {
    const value: unknown = text.includes(DEEP_OPENING) ? undefined : JSON.parse(text);
    if (value !== undefined && !mayBeRounded(value, 1)) return value;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  const key = randomUUID().slice(-12);
  const { wrapped, isClosed } = wrapNumbers(text, key);
  try {
    return unwrapNumbers(JSON.parse(wrapped), key);
  } catch (error) {
    throw explain(error as Error, wrapped, isClosed);
  }
}
