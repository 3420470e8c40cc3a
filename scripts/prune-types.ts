/** `tsc` checks all source and writes declarations for all of it. This keeps those that users reach. */
import { readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";

/** No module of ours declares globals, so an import for its side effects adds no types. */
const SIDE_EFFECT = /^import "\.[^"]*";\r?\n/gm;
const RELATIVE_IMPORT = /(?:from |import\()["'](\.[^"']*)\.js["']/g;

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values<{ types?: string }>(exports).flatMap(({ types }) => types ?? []);
const reached = new Set(entries.map(normalize));
for (const file of reached) {
  const text = readFileSync(file, "utf8").replace(SIDE_EFFECT, "");
  writeFileSync(file, text);
  for (const [, path] of text.matchAll(RELATIVE_IMPORT))
    reached.add(join(dirname(file), `${path}.d.ts`));
}

function prune(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) prune(path);
    else if (!reached.has(path)) rmSync(path);
  }
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

prune(join("dist", "types"));
