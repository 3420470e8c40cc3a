/** The one esbuild of a process, for cells and for widgets. It is loaded on first use. */
import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild's helper process starts again in milliseconds, so it need not idle in memory. */
const STOP_AFTER_MS = 1000;
const HELPER_ENDED = /The service (was stopped|is no longer running)|EPIPE/;

let esbuild: typeof Esbuild | undefined;
let running = 0;
let restarts = 0;
let timer: NodeJS.Timeout | undefined;

/**
 * For `transformSync` esbuild would start a thread, and stopping that leaves its helper a zombie.
 * With this setting, which it reads as it loads, it runs a helper for each call instead.
 *
 * The copy is private: a build that is under way when its helper is stopped never ends.
 */
function load(): typeof Esbuild {
  const require = createRequire(import.meta.url);
  const path = require.resolve("esbuild");
  const shared = require.cache[path];
  delete require.cache[path];
  const { ESBUILD_WORKER_THREADS: before } = process.env;
  process.env.ESBUILD_WORKER_THREADS = "0";
  try {
    return require(path);
  } finally {
    if (shared) require.cache[path] = shared;
    else delete require.cache[path];
    if (before === undefined) delete process.env.ESBUILD_WORKER_THREADS;
    else process.env.ESBUILD_WORKER_THREADS = before;
  }
}

export function transformSync(
  source: string,
  options: Esbuild.TransformOptions,
): Esbuild.TransformResult {
  esbuild ??= load();
  return esbuild.transformSync(source, options);
}

/** Keeps the helper running for as long as `task` does. */
export async function withEsbuild<T>(task: (service: typeof Esbuild) => Promise<T>): Promise<T> {
  esbuild ??= load();
  const service = esbuild;
  const restartsBefore = restarts;
  clearTimeout(timer);
  running++;
  try {
    return await task(service);
  } catch (error) {
    // A signal to the kernel's process group ends the helper too.
    if (!HELPER_ENDED.test(String(error))) throw error;
    if (restarts === restartsBefore) {
      restarts++;
      await service.stop();
    }
    return await task(service);
  } finally {
    if (--running === 0) timer = setTimeout(() => service.stop(), STOP_AFTER_MS).unref();
  }
}

export function transform(
  source: string,
  options: Esbuild.TransformOptions,
): Promise<Esbuild.TransformResult> {
  return withEsbuild((service) => service.transform(source, options));
}
