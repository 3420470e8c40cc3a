import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { withoutNpmPrefix } from "./protocol.js";

export function isPathLike(specifier: string): boolean {
  return /^(\.\.?(\/|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

function explain(written: string, parentURL: string): string {
  const folder = dirname(fileURLToPath(parentURL));
  if (isPathLike(written)) return `Cannot find the file "${written}" from ${folder}.`;
  if (/^(https?|jsr):/.test(written))
    return `Cannot import "${written}": modules are not downloaded. %install the package, and import its name.`;
  const specifier = withoutNpmPrefix(written);
  const name = packageOf(specifier);
  const folders = createRequire(parentURL).resolve.paths(name) ?? [];
  if (name !== specifier && folders.some((modules) => existsSync(join(modules, name))))
    return `The package "${name}" has no file "${specifier.slice(name.length + 1)}".`;
  const wanted = packageOf(written.replace(/^npm:/, ""));
  return `Cannot find the package "${name}" from ${folder}. To install it, run this in a cell: %install ${wanted}`;
}

/** The error for a specifier that cannot be resolved, with advice. */
export function notFound(written: string, parentURL: string): Error {
  return Object.assign(new Error(`[cellwire] ${explain(written, parentURL)}`), {
    code: "ERR_MODULE_NOT_FOUND",
  });
}
