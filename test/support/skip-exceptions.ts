/** Runs before each file of test/browser/, and leaves out the tests that exceptions.ts names. */
import { basename } from "node:path";
import { beforeEach, expect, type RunnerTask } from "vitest";
import { EXCEPTIONS } from "../browser/exceptions.js";
import { frontEndName } from "./front-end.js";

const namesIn = (task: RunnerTask): string[] =>
  task.type === "suite" ? task.tasks.flatMap(namesIn) : [task.name];

beforeEach(({ task, skip }) => {
  const tests = EXCEPTIONS[frontEndName].tests[basename(task.file.name, ".test.ts")] ?? {};
  const names = namesIn(task.file);
  const unknown = Object.keys(tests).filter((name) => !names.includes(name));
  expect(unknown, "exceptions.ts names tests that do not exist").toEqual([]);
  skip(Object.hasOwn(tests, task.name), tests[task.name]);
});
