/** Where the peers are installed, and their versions. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ensureEnvironment, pythonIn } from "../cli/environment.js";
import { isWindows, runProgram } from "../cli/programs.js";
import { checkout } from "../test/support/scratch.js";

const DENO_VERSION = "2.9.6";
const PACKAGES =
  "jupyterlab jupyter-server ipykernel ipywidgets anywidget python-fasthtml marimo altair scrapbook";
const SERVING_PACKAGES = "streamlit marimo voila ipywidgets";

const pythonFolder = join(checkout, ".cache", "bench-python");
const servingFolder = join(checkout, ".cache", "bench-serving-python");
const denoFolder = join(checkout, ".cache", `bench-deno-${DENO_VERSION}`);

export const python: string = pythonIn(pythonFolder);
/** Apart, so that neither side's pinned packages hold the other's back. */
export const servingPython: string = pythonIn(servingFolder);
/** The program itself: npm's launcher would add a Node process to Deno's time and memory. */
export const deno: string = join(denoFolder, "node_modules/deno", isWindows ? "deno.exe" : "deno");

function requirementsIn(...files: string[]): string[] {
  return files.flatMap((file) => readFileSync(join(checkout, file), "utf8").trim().split(/\s+/));
}

export async function installPython(): Promise<void> {
  await ensureEnvironment(
    pythonFolder,
    requirementsIn("test/requirements.txt", "bench/requirements.txt"),
  );
}

export async function installServers(): Promise<void> {
  await ensureEnvironment(servingFolder, requirementsIn("bench/requirements-serving.txt"));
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

function versionsIn(interpreter: string, packages: string): Record<string, string> {
  const script = `import json, platform, sys
from importlib.metadata import version
print(json.dumps({"Python": platform.python_version(), **{name: version(name) for name in sys.argv[1:]}}))`;
  const args = ["-c", script, ...packages.split(" ")];
  return JSON.parse(execFileSync(interpreter, args, { encoding: "utf8" }));
}

/** The peers in a notebook, and those that serve an app. */
export type Peers = "notebook" | "serving";

export function versions(peers: Peers): Record<string, string> {
  return {
    Node: process.versions.node,
    ...(peers === "notebook" && { Deno: DENO_VERSION, ...versionsIn(python, PACKAGES) }),
    ...(peers === "serving" && versionsIn(servingPython, SERVING_PACKAGES)),
  };
}
