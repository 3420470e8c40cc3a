import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild's helper process starts again in milliseconds, so it need not idle in memory. */
const STOP_AFTER_MS = 1000;

let esbuild: typeof Esbuild | undefined;
let running = 0;
let timer: NodeJS.Timeout | undefined;

/**
 * For `transformSync` esbuild would start a thread, and stopping that leaves its helper a zombie.
 * With this setting, which it reads as it loads, it runs a helper for each call instead.
 */
function load(): typeof Esbuild {
  const { ESBUILD_WORKER_THREADS: before } = process.env;
  process.env.ESBUILD_WORKER_THREADS = "0";
  try {
    return createRequire(import.meta.url)("esbuild");
  } finally {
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

export async function transform(
  source: string,
  options: Esbuild.TransformOptions,
): Promise<Esbuild.TransformResult> {
  esbuild ??= load();
  const service = esbuild;
  clearTimeout(timer);
  running++;
  try {
    return await service.transform(source, options);
  } catch (error) {
    if ((error as Esbuild.TransformFailure).errors?.[0]?.location) throw error;
    // A signal to the kernel's process group ends the helper too.
    await service.stop();
    return await service.transform(source, options);
  } finally {
    if (--running === 0) timer = setTimeout(() => service.stop(), STOP_AFTER_MS).unref();
  }
}
