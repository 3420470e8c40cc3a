import { type Cell, findHost, findSession } from "../host.js";
import { clip } from "./values/reflect.js";

const MAX_REASON_LENGTH = 200;

/** An update in a loop would repeat its warning thousands of times. */
const given = new WeakMap<Cell, Set<string>>();

function reasonOf(error: unknown): string {
  try {
    const [line = ""] = String(error).replace("[cellwire] ", "").split("\n", 1);
    return clip(line, MAX_REASON_LENGTH);
  } catch {
    return "an error with no text";
  }
}

/** Says in one line, once for each run of a cell, that `culprit` threw. */
export function warnOfFailure(culprit: string, error: unknown): void {
  const host = findHost();
  const cell = host?.currentCell();
  if (cell) {
    if (given.get(cell)?.has(culprit)) return;
    given.set(cell, (given.get(cell) ?? new Set<string>()).add(culprit));
  }
  const text = `[cellwire] ${culprit} failed: ${findSession()?.conceal?.(error) ?? reasonOf(error)}`;
  if (host) host.publish({ type: "stream", name: "stderr", text: `${text}\n` });
  else console.warn(text);
}
