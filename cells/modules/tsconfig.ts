import { createRequire } from "node:module";
import { dirname } from "node:path";
import type * as GetTsconfig from "get-tsconfig";

function library(): typeof GetTsconfig {
  return createRequire(import.meta.url)("get-tsconfig");
}

/** The tsconfig.json that is nearest to a file, with what it extends. */
export function tsconfigNear(path: string): GetTsconfig.TsConfigResult | null {
  try {
    return library().getTsconfig(dirname(path));
  } catch (error) {
    throw new Error(
      `[cellwire] Cannot read the tsconfig.json for ${path}: ${(error as Error).message}`,
    );
  }
}

/** Applies tsconfig.json's `paths` to a specifier that the file at `path` imports. */
export function mappedPaths(specifier: string, path: string): string[] {
  const tsconfig = tsconfigNear(path);
  return (tsconfig && library().createPathsMatcher(tsconfig)?.(specifier)) ?? [];
}
