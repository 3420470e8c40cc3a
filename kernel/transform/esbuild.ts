import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

/** esbuild's helper process starts again in milliseconds, so it need not idle in memory. */
const STOP_AFTER_MS = 1000;

let esbuild: typeof Esbuild | undefined;
let running = 0;
let timer: NodeJS.Timeout | undefined;

function begin(): typeof Esbuild {
  esbuild ??= createRequire(import.meta.url)("esbuild") as typeof Esbuild;
  clearTimeout(timer);
  running++;
  return esbuild;
}

function end(): void {
  if (--running === 0) timer = setTimeout(() => esbuild?.stop(), STOP_AFTER_MS).unref();
}

/** Any other failure is the helper's: a signal to the kernel's process group ends it too. */
function isSourceError(error: unknown): boolean {
  return Boolean((error as Esbuild.TransformFailure).errors?.[0]?.location);
}

export async function transform(
  source: string,
  options: Esbuild.TransformOptions,
): Promise<Esbuild.TransformResult> {
  const service = begin();
  try {
    return await service.transform(source, options);
  } catch (error) {
    if (isSourceError(error)) throw error;
    await service.stop();
    return await service.transform(source, options);
  } finally {
    end();
  }
}

export function transformSync(
  source: string,
  options: Esbuild.TransformOptions,
): Esbuild.TransformResult {
  const service = begin();
  try {
    return service.transformSync(source, options);
  } catch (error) {
    if (isSourceError(error)) throw error;
    void service.stop();
    return service.transformSync(source, options);
  } finally {
    end();
  }
}
