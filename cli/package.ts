import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// Both are relative to dist/, where every chunk of the build lies.
export const cliPath: string = fileURLToPath(new URL("cli.js", import.meta.url));

export function version(): string {
  return JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}
