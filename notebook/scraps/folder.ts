/** Finds the notebooks under a folder. */
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { type Problem, unreadable } from "../file.js";

const EXTENSION = /\.ipynb$/i;

/** Skipping hidden names excludes .ipynb_checkpoints, Jupyter's half-saved .~ files and macOS's ._ files. */
function isSkipped(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** Paths by key, sorted. A key is the path below `root`, with slashes and no extension. */
export async function findNotebooks(
  root: string,
  problems: Problem[],
): Promise<Map<string, string>> {
  const found: string[] = [];
  const visited = new Set<string>();
  const folders = [""];
  const linked: string[] = [];
  async function visit(below: string): Promise<void> {
    const real = await realpath(join(root, below));
    if (visited.has(real)) return;
    visited.add(real);
    for (const entry of await readdir(real, { withFileTypes: true })) {
      if (isSkipped(entry.name)) continue;
      const path = below + entry.name;
      const target = entry.isSymbolicLink() && (await stat(join(root, path)).catch(() => false));
      if (entry.isDirectory()) folders.push(`${path}/`);
      else if (typeof target === "object" && target.isDirectory()) linked.push(`${path}/`);
      else if (EXTENSION.test(path)) found.push(path);
    }
  }
  // Visit symbolic links last, so that a folder that is reached twice is listed under its real name.
  while (folders.length + linked.length > 0) {
    const below = (folders.pop() ?? linked.pop()) as string;
    await visit(below).catch((error: unknown) => {
      if (below === "") throw unreadable(root, error);
      const path = join(root, below);
      problems.push({ path, message: unreadable(path, error).message });
    });
  }
  const paths = new Map<string, string>();
  for (const path of found.sort()) {
    let key = path.replace(EXTENSION, "");
    while (paths.has(key)) key += path.slice(-".ipynb".length);
    paths.set(key, join(root, path));
  }
  return paths;
}
