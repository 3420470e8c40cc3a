import { randomBytes } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import type { ErrorReport } from "../../cells/host.js";
import { outside, presentOwner } from "./context.js";
import { Ended } from "./guards.js";

/** Makes the function that logs an error, and gives what a visitor is told in its place. */
export function redactor(
  notebookName: string,
  describe: (error: unknown) => ErrorReport,
  log: (text: string) => void,
): (error: unknown) => string {
  const told = new WeakMap<object, string>();
  return (error) => {
    // Work that its session's end cut short has not failed.
    const wasAborted = Object(error).name === "AbortError" && presentOwner()?.hasEnded;
    if (error instanceof Ended || wasAborted) return "The session has ended.";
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
