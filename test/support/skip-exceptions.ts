/** Runs before each file of test/browser/, and leaves out the tests that exceptions.ts names. */
import { basename } from "node:path";
import { beforeEach } from "vitest";
import { EXCEPTIONS } from "../browser/exceptions.js";
import { frontEndName } from "./front-end.js";

beforeEach(({ task, skip }) => {
  const tests = EXCEPTIONS[frontEndName].tests[basename(task.file.name, ".test.ts")] ?? {};
  for (const [start, reason] of Object.entries(tests)) skip(task.name.startsWith(start), reason);
});
