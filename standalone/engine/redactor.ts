import { randomBytes } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import { outside } from "../../cells/context.js";
import { currentOwner, type ErrorReport } from "../../cells/host.js";
import { isEnded } from "../../cells/owner.js";

/** A frame of a stack, on a line of its own or inside JSON. */
export const STACK_FRAME = /(^|\n|\\n) {4}at [^\n]{1,1000}?:\d+:\d+/;

/** Makes the function that logs an error, and returns the text that a visitor sees instead. */
export function redactor(
  notebookName: string,
  describe: (error: unknown) => ErrorReport,
  log: (text: string) => void,
): (error: unknown) => string {
  const told = new WeakMap<object, string>();
  return (error) => {
    // Work that its session's end cut short has not failed.
    const wasAborted = Object(error).name === "AbortError" && currentOwner()?.hasEnded;
    if (isEnded(error) || wasAborted) return "The session has ended.";
    const known = told.get(Object(error));
    if (known) return known;
    const id = randomBytes(4).toString("hex");
    const report =
      typeof error === "string"
        ? error.trimEnd()
        : outside(() => describe(error)).traceback.join("\n");
    log(
      `${new Date().toISOString()} ${notebookName}: Error ${id}\n${stripVTControlCharacters(report)}\n`,
    );
    const text = `Something went wrong. The server's log has it under the id ${id}.`;
    told.set(Object(error), text);
    return text;
  };
}

/** Some errors print themselves, and `dir` ignores an error's custom inspection by default. */
export function redactConsole(console: Console, redact?: (error: unknown) => string): Console {
  if (!redact) return console;
  for (const name of ["log", "info", "debug"] as const) {
    const print = console[name];
    console[name] = (...values): void =>
      print(...values.map((value) => (value instanceof Error ? redact(value) : value)));
  }
  const { dir } = console;
  console.dir = (value, options): void => dir(value, { ...options, customInspect: true });
  return console;
}
