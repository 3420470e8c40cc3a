import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "../../cli/lock.js";
import { findProgram, runProgram } from "../../cli/programs.js";
import { pythonPath } from "./python.js";
import { checkout } from "./scratch.js";

async function install(folder: string, requirements: string) {
  const wanted = pythonPath() + readFileSync(requirements, "utf8");
  const ready = join(folder, "ready.txt");
  if (existsSync(ready) && readFileSync(ready, "utf8") === wanted) return;
  rmSync(folder, { recursive: true, force: true });
  const args = ["install", "--quiet", "--no-deps", "--target", folder, "-r", requirements];
  // An environment that uv has made holds no pip.
  const uv = findProgram("uv");
  const env = { UV_NATIVE_TLS: "true", ...process.env };
  const isInstalled =
    (uv && (await runProgram(uv, ["pip", ...args, "--python", pythonPath()], env)).code === 0) ||
    (await runProgram(pythonPath(), ["-m", "pip", ...args])).code === 0;
  if (!isInstalled) throw new Error(`Could not install ${requirements}.`);
  writeFileSync(ready, wanted);
}

/**
 * A folder for PYTHONPATH that holds test/requirements-<name>.txt. It is apart from the test
 * Python, where a package could switch itself on for every server.
 */
export async function pythonExtras(name: string) {
  const folder = join(checkout, ".cache", name);
  const requirements = join(checkout, "test", `requirements-${name}.txt`);
  await withLock(`${folder}.lock`, () => install(folder, requirements));
  return folder;
}
