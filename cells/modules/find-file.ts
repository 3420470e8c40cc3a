import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isPathLike } from "./not-found.js";
import { mappedPaths } from "./tsconfig.js";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".json"];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file that TypeScript would take `path` to mean. */
function complete(path: string): string | undefined {
  return [
    path,
    path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    path.replace(/\.js$/, ".tsx"),
    ...EXTENSIONS.map((extension) => path + extension),
    ...EXTENSIONS.map((extension) => join(path, `index${extension}`)),
  ].find(isFile);
}

/** Finds a file by its path, or by the `paths` of the nearest tsconfig.json. */
export function findFile(specifier: string, parentURL: string): string | undefined {
  if (isAbsolute(specifier)) return complete(specifier);
  if (isPathLike(specifier)) return complete(fileURLToPath(new URL(specifier, parentURL)));
  return mappedPaths(specifier, fileURLToPath(parentURL)).map(complete).find(Boolean);
}

/** Resolves a path such as `dayjs/plugin/utc`, to which only `require` adds the extension. */
export function findInPackage(specifier: string, parentURL: string): string | undefined {
  try {
    return createRequire(parentURL).resolve(specifier);
  } catch {
    return undefined;
  }
}
