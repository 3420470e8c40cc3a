/** Where the peers are installed, and their versions. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureEnvironment, pythonIn } from "../cli/environment.js";
import { isWindows, runProgram } from "../cli/programs.js";
import { checkout } from "../test/support/scratch.js";

const DENO_VERSION = "2.9.6";
const PACKAGES =
  "jupyterlab jupyter-server ipykernel ipywidgets anywidget python-fasthtml scrapbook";

const pythonFolder = join(checkout, ".cache", "bench-python");
const denoFolder = join(checkout, ".cache", `bench-deno-${DENO_VERSION}`);

export const python: string = process.env.CELLWIRE_TEST_PYTHON || pythonIn(pythonFolder);
/** The program itself: npm's launcher would add a Node process to Deno's time and memory. */
export const deno: string = join(denoFolder, "node_modules/deno", isWindows ? "deno.exe" : "deno");

export async function installPython(): Promise<void> {
  if (process.env.CELLWIRE_TEST_PYTHON) return;
  const requirements = ["test", "bench"].flatMap((folder) =>
    readFileSync(join(checkout, folder, "requirements.txt"), "utf8")
      .trim()
      .split(/\s+/),
  );
  await ensureEnvironment(pythonFolder, requirements);
}

export async function installDeno(): Promise<void> {
  if (existsSync(deno)) return;
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error("Deno is not installed yet. Run this as `npm run bench`.");
  mkdirSync(denoFolder, { recursive: true });
  writeFileSync(join(denoFolder, "package.json"), "{}");
  const install = ["install", `deno@${DENO_VERSION}`, "--prefix", denoFolder, "--ignore-scripts"];
  await runProgram(process.execPath, [npm, ...install, "--no-audit", "--no-fund"]);
  // The launcher puts the program in its place when it is first run.
  await runProgram(process.execPath, [join(denoFolder, "node_modules/deno/bin.cjs"), "--version"]);
  if (!existsSync(deno)) throw new Error(`npm did not install Deno in ${denoFolder}.`);
}

export function versions(): Record<string, string> {
  const script = `import json, platform, sys
from importlib.metadata import version
print(json.dumps({"Python": platform.python_version(), **{name: version(name) for name in sys.argv[1:]}}))`;
  const found = execFileSync(python, ["-c", script, ...PACKAGES.split(" ")], { encoding: "utf8" });
  return { Node: process.versions.node, Deno: DENO_VERSION, ...JSON.parse(found) };
}
