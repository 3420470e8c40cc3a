import { createRequire, isBuiltin } from "node:module";
import { ownedExports } from "../ownership/resources.js";
import { notFound } from "./not-found.js";
import { isOurs } from "./protocol.js";
import type { RequireCache } from "./require-cache.js";

/** The `require` of cells. As with `import`, an edited file loads again and a missing one gets advice. */
export function cellRequire(parentURL: string, cache: RequireCache): NodeJS.Require {
  const plain = createRequire(parentURL);

  function resolve(specifier: string): string {
    try {
      return plain.resolve(specifier);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const isMissing = code === "MODULE_NOT_FOUND" && message.includes(`'${specifier}'`);
      throw isMissing ? Object.assign(notFound(specifier, parentURL), { code }) : error;
    }
  }

  function load(specifier: string): unknown {
    if (isBuiltin(specifier)) return ownedExports(specifier, plain(specifier));
    // Hono's CommonJS build would be a second copy, whose JSX the kernel does not know.
    if (isOurs(specifier) || /\.([cm]?ts|[jt]sx)$/.test(resolve(specifier)))
      throw new Error(`[cellwire] require() cannot load "${specifier}". Use import.`);
    cache.forgetEdited();
    try {
      return plain(specifier);
    } finally {
      cache.noteLoaded();
    }
  }

  return Object.assign(load, plain);
}
