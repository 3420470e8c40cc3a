import fs from "node:fs";

// Taken now, before it is redirected to cells.
const { writeSync } = fs;

/** Writes to the real stderr, which is Jupyter's log. `process.stderr` is redirected to cells. */
export function log(text: string): void {
  try {
    writeSync(2, `[cellwire] ${text}\n`);
  } catch {
    // Nobody reads the log any more.
  }
}
