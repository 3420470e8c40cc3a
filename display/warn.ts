import { type Cell, findHost, findSession } from "../cells/host.js";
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

/** Says `text`, unless this run of the cell has had a warning about `subject`. */
export function warnOnce(subject: string, text: () => string): void {
  const host = findHost();
  const cell = host?.currentCell();
  if (cell) {
    if (given.get(cell)?.has(subject)) return;
    given.set(cell, (given.get(cell) ?? new Set<string>()).add(subject));
  }
  if (host) host.publish({ type: "stream", name: "stderr", text: `[cellwire] ${text()}\n` });
  else console.warn(`[cellwire] ${text()}`);
}

/** Says in one line, once for each run of a cell, that `culprit` threw. */
export function warnOfFailure(culprit: string, error: unknown): void {
  warnOnce(
    culprit,
    () => `${culprit} failed: ${findSession()?.redact?.(error) ?? reasonOf(error)}`,
  );
}

/** For callers whose unknown options cannot be refused, since working programs may pass them. */
export function warnOfUnknown(caller: string, options: object, names: readonly string[]): void {
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue;
    warnOnce(
      `${caller} ${name}`,
      () => `${caller}() has no option "${name}". It has: ${names.join(", ")}.`,
    );
  }
}
