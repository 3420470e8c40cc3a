import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "../../cli/lock.js";
import { findProgram, runProgram } from "../../cli/programs.js";
import { jupyterEnv, pythonPath } from "./python.js";
import { checkout } from "./scratch.js";

const folder = join(checkout, ".cache", "collaboration");
const requirements = join(checkout, "test", "requirements-collaboration.txt");

/** Apart from the test Python, where it would switch itself on for every server. */
async function install() {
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
  if (!isInstalled) throw new Error("Could not install jupyter-collaboration.");
  writeFileSync(ready, wanted);
}

/** The environment of a server that has jupyter-collaboration. */
export async function collaborationEnv(): Promise<NodeJS.ProcessEnv> {
  await withLock(`${folder}.lock`, install);
  return {
    ...jupyterEnv(),
    PYTHONPATH: folder,
    JUPYTER_PATH: join(folder, "share", "jupyter"),
    JUPYTER_CONFIG_PATH: join(folder, "etc", "jupyter"),
  };
}
