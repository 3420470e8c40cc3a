import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild's helper process starts again in milliseconds, so it need not idle in memory. */
const STOP_AFTER_MS = 1000;

let esbuild: typeof Esbuild | undefined;
let running = 0;
let timer: NodeJS.Timeout | undefined;

export async function transform(
  source: string,
  options: Esbuild.TransformOptions,
): Promise<Esbuild.TransformResult> {
  esbuild ??= createRequire(import.meta.url)("esbuild") as typeof Esbuild;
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
