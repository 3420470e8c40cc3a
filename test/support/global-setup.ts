import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { prepareBrowser } from "./browser.js";
import { preparePython } from "./python.js";

/** Vitest runs this once for each project that has a test to run, unit tests excepted. */
export default async function setup(project: TestProject) {
  await Promise.all([preparePython(), project.name !== "kernel" && prepareBrowser()]);
  if (process.env.CELLWIRE_TEST_SCRATCH) return;
  const scratch = mkdtempSync(join(tmpdir(), "cellwire-test-"));
  process.env.CELLWIRE_TEST_SCRATCH = scratch;
  return () => rm(scratch, { recursive: true, force: true, maxRetries: 5 });
}
