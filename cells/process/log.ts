import fs from "node:fs";

// Taken now, before it leads to a cell.
const { writeSync } = fs;

/** Writes to the Jupyter server's log. `process.stderr` leads to a cell. */
export function log(text: string): void {
  try {
    writeSync(2, `[cellwire] ${text}\n`);
  } catch {
    // Nobody reads the log any more.
  }
}
