import { inspect, types } from "node:util";
import type { ErrorReport } from "../host.js";
import { OWNERSHIP, VARIABLES } from "../runtime-names.js";
import { errorAdvice } from "./error-advice.js";
import { scriptCalled } from "./scripts.js";
import { isFrame, isOurFrame } from "./stack-traces.js";

const MAX_RELATED = 10;
const EXCERPT_WIDTH = 120;
/** Cell variables are properties of the global object, so V8's message names that object. */
const READ_ONLY_GLOBAL =
  /^Cannot (?:assign to read only|set) property '?([^' ]+)'? of (?:object ')?#<Object>/;

/** The text that V8's error messages give for an `await` inside its interrupt check. */
const GUARDED_AWAIT = "[(intermediate value),(intermediate value)][0]";
/** Under `serve`, variables are properties of a visitor's object, and V8's messages name that. */
const READ_ONLY_VARIABLE = new RegExp(`^Cannot .*property '?([^' ]+)'? of .*${VARIABLES}.*`);
const VARIABLE = new RegExp(`\\(0 , ${VARIABLES}\\.([^)]+)\\)|${VARIABLES}\\.`, "g");
const SHOWN_ELSEWHERE = new Set(["name", "message", "stack", "cause", "errno"]);

/** A cell's first type error, which holds the others. */
export class TypeCheckError extends Error {
  others: TypeCheckError[] = [];
}
TypeCheckError.prototype.name = "TypeCheckError";

/** Finds a cell's source by its label. A server needs it, because every notebook has an "In[1]". */
type SourceOf = (label: string) => string | undefined;

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || value instanceof Error;
}

/** The source line of a stack frame, with a caret under the column. */
function excerpt(frame: string, sourceOf?: SourceOf): string[] {
  const [, label = "", line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/.exec(frame) ?? [];
  const source = sourceOf?.(label) ?? scriptCalled(label)?.source;
  const text = source?.split(/\r\n?|\n/)[Number(line) - 1];
  if (text === undefined) return [];
  const start = Math.max(0, Number(column) - EXCERPT_WIDTH);
  const indent = text.slice(start, Number(column) - 1).replace(/[^\t]/g, " ");
  const margin = " ".repeat(String(line).length);
  return [
    `  ${line} | ${text.slice(start, start + 2 * EXCERPT_WIDTH)}`,
    `  ${margin} | ${indent}^`,
  ];
}

function messageOf(error: Error): string {
  const message = String(error.message)
    .replaceAll(GUARDED_AWAIT, "(intermediate value)")
    .replaceAll(`${OWNERSHIP}.target(...)`, "(intermediate value)")
    .replace(READ_ONLY_VARIABLE, "Assignment to constant variable '$1'.")
    .replace(VARIABLE, "$1");
  const name = READ_ONLY_GLOBAL.exec(message)?.[1];
  const global = name === undefined ? undefined : Object.getOwnPropertyDescriptor(globalThis, name);
  return global && !global.writable && !global.set
    ? `Assignment to constant variable '${name}'.`
    : message;
}

/**
 * The plain values that an error carries beyond its message, such as a status. Objects are left
 * out: those of a failed request often hold credentials, and tracebacks are saved with the notebook.
 */
function details(error: Error): string[] {
  const message = String(error.message);
  if (error.name === "AssertionError" || message.startsWith("[cellwire]")) return [];
  const carried = Object.entries(Object.getOwnPropertyDescriptors(error))
    .filter(([key, { enumerable }]) => enumerable && !SHOWN_ELSEWHERE.has(key))
    .filter(([, { value }]) =>
      typeof value === "string" ? !message.includes(value) : typeof value === "number",
    )
    .slice(0, MAX_RELATED)
    .map(([key, { value }]) => `${key}: ${inspect(value, { maxStringLength: 2 * EXCERPT_WIDTH })}`);
  return carried.length > 0 ? [`  { ${carried.join(", ")} }`] : [];
}

function traceback(error: unknown, seen: Set<unknown>, sourceOf?: SourceOf, prefix = ""): string[] {
  if (!isError(error)) return [`${prefix || "Uncaught "}${inspect(error)}`];
  seen.add(error);
  const message = String(error.message);
  const stack = String(error.stack ?? "");
  // A message may hold another error's stack, whose frames must not be shown as this error's.
  const afterMessage = message.includes("\n") ? stack.replace(message, "") : stack;
  const frames = afterMessage.split("\n").filter((line) => isFrame(line) && !isOurFrame(line));
  const quoted =
    frames.map((frame) => excerpt(frame, sourceOf)).find((lines) => lines.length > 0) ?? [];
  const lines = [
    `${prefix}${error.name}: ${messageOf(error)}`,
    ...quoted,
    ...frames,
    ...details(error),
  ];
  const related: [string, unknown][] =
    error instanceof AggregateError ? error.errors.map((inner) => ["Including ", inner]) : [];
  if (error instanceof TypeCheckError) {
    for (const other of error.others.slice(0, MAX_RELATED)) related.push(["", other]);
  }
  if (error.cause !== undefined) related.push(["Caused by ", error.cause]);
  for (const [relation, other] of related.slice(0, MAX_RELATED)) {
    if (!seen.has(other) && seen.size <= MAX_RELATED)
      lines.push(...traceback(other, seen, sourceOf, relation));
  }
  return lines;
}

/** Never throws, whatever was thrown. */
export function describeError(error: unknown, sourceOf?: SourceOf): ErrorReport {
  try {
    const lines = traceback(error, new Set(), sourceOf);
    if (isError(error)) {
      const advice = errorAdvice(error);
      return {
        ename: String(error.name),
        evalue: messageOf(error) + (advice ? `\n${advice}` : ""),
        traceback: advice ? [...lines, advice] : lines,
      };
    }
    return {
      ename: "Uncaught",
      evalue: typeof error === "string" ? error : inspect(error),
      traceback: lines,
    };
  } catch {
    const evalue = "A value was thrown that cannot be described";
    return { ename: "Uncaught", evalue, traceback: [evalue] };
  }
}
