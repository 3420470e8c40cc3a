import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = join(checkout, "dist", "cli.js");

/** A new empty folder. The global set-up removes them all when the run ends. */
export function scratchFolder(name = "cellwire") {
  const parent = process.env.CELLWIRE_TEST_SCRATCH ?? tmpdir();
  return realpathSync(mkdtempSync(join(parent, `${name}-`)));
}
