/** From a logged message to the HTML of its line. */
import { format } from "node:util";
import { html } from "hono/html";
import { isMarkup, markupText, plainTextOf } from "../../display/markup.js";
import { redacted } from "../../display/values/reflect.js";
import { untracked } from "../../widget/component/signals.js";

export const LEVELS = ["debug", "info", "warn", "error"] as const;
export type LogLevel = (typeof LEVELS)[number];

export interface LogEntry {
  level: LogLevel;
  time: Date;
  source: "kernel" | "browser" | "bridge";
  /** Text, or markup if JSX or html`` was logged. */
  message: string | object;
}

/** An entry as it is read back, with markup as its words. */
export type LogLine = LogEntry & { message: string };

export function asLine(entry: LogEntry): LogLine {
  const { message } = entry;
  if (typeof message === "string") return { ...entry, message };
  return {
    ...entry,
    message: message instanceof Promise ? "[HTML]" : plainTextOf(String(message)),
  };
}

const PINO_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];

const COLOURS: Record<LogLevel, string> = {
  debug: "#888",
  info: "#0097a7",
  warn: "#d96c00",
  error: "#f03e3e",
};

/** Mixed with the text's own colour, so that it stands out from a light or a dark page. */
function colourOf(level: LogLevel): string {
  return `color:color-mix(in srgb,${COLOURS[level]} 62%,currentColor)`;
}

function cut(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const end = (text.codePointAt(limit - 1) ?? 0) > 0xffff ? limit - 1 : limit;
  // A slice would keep the whole text in memory.
  return `${Buffer.from(text.slice(0, end))}… (${text.length - end} more)`;
}

/** Joins values as `console.log` does. */
export function messageOf(given: unknown[], limit: number): LogEntry["message"] {
  const values = given.map((value) => (value instanceof Error && redacted(value)) || value);
  if (!values.some(isMarkup)) return cut(format(...values), limit);
  const parts = values.map((value) => (isMarkup(value) ? value : cut(format(value), limit)));
  return html`${parts.flatMap((part, index) => (index > 0 ? [" ", part] : [part]))}`;
}

export function defaultFormat({ level, time, source, message }: LogEntry): unknown {
  const millis = String(time.getMilliseconds()).padStart(3, "0");
  const clock = `${time.toTimeString().slice(0, 8)}.${millis}`;
  const origin = source === "kernel" ? "" : `[${source}] `;
  return html`${clock} <b style="${colourOf(level)}">${level.padEnd(5)}</b> ${origin}${message}`;
}

export function lineHtml(
  entry: LogEntry,
  layOut: (entry: LogEntry) => unknown,
  limit: number,
): string {
  try {
    const line = markupText(html`<div>${untracked(() => layOut(entry))}</div>`);
    if (typeof line !== "string") throw new TypeError("a line cannot be async");
    // Markup cannot be cut, so what is far too long, tags and escapes allowed for, becomes text.
    if (line.length <= 10 * limit + 1000) return line;
    return String(html`<div>${cut(plainTextOf(line), limit)}</div>`);
  } catch (error) {
    return String(
      html`<div>[cellwire] Could not format a message: ${redacted(error) ?? String(error)}</div>`,
    );
  }
}

/** Reads one of pino's JSON lines. Any other text is an "info" message. */
export function parseLine(line: string): { level: LogLevel; time?: Date; values: unknown[] } {
  let record: Record<string, unknown>;
  try {
    record = Object(line.startsWith("{") ? JSON.parse(line) : undefined);
  } catch {
    record = {};
  }
  const { level, time, msg, pid: _pid, hostname: _hostname, ...rest } = record;
  if (level === undefined) return { level: "info", values: [line] };
  const number = Number(level) || 10 * (PINO_LEVELS.indexOf(String(level)) + 1) || 30;
  const date = new Date(time as number);
  // pino writes an error as a plain object, and takes its message for the line's.
  const standIn = Object.values(rest).some((value) => Object(value).stack) && redacted(line);
  return {
    level: LEVELS[Math.min(Math.max(Math.floor(number / 10) - 2, 0), 3)] as LogLevel,
    time: Number.isNaN(date.getTime()) ? undefined : date,
    values: [
      standIn || [msg, Object.keys(rest).length > 0 ? format(rest) : ""].filter(Boolean).join(" "),
    ],
  };
}
