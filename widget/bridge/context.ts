import { AsyncLocalStorage } from "node:async_hooks";
import { getHost, perHost } from "../../cells/host.js";
import { CookieJar } from "../../server/cookies.js";
import { findRun } from "../cells.js";

/** Set while a route runs: the output that asked, if one did. */
export const serving: AsyncLocalStorage<{ output?: string }> = new AsyncLocalStorage();

export const cookies: () => CookieJar = perHost(() => new CookieJar());

/** Runs a task on behalf of an output, so that what it prints appears in that output's cell. */
export function forOutput<T>(output: string | undefined, task: () => T): T {
  const run = findRun(Number(output?.split(".")[1]));
  return serving.run({ output }, () => (run ? getHost().runInCell(run.cell, task) : task()));
}

/** Shows an error that has no request to answer for it. */
export function publishError(error: unknown): void {
  const host = getHost();
  host.publish({ type: "error", ...host.describeError(error) });
}
