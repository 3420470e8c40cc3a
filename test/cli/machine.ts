import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { cliPath, scratchFolder } from "../support/scratch.js";

/** What every stand-in program starts with: it logs its call, and can fail or hang on request. */
const PRELUDE = `
const fs = require("node:fs"), path = require("node:path");
const args = process.argv.slice(2), name = path.basename(__filename), env = process.env;
fs.appendFileSync(env.CALLS, JSON.stringify({ name, file: __filename, args, env }) + "\\n");
const matches = (pattern) => pattern && new RegExp(pattern).test([name, ...args].join(" "));
const copySelf = (to) => { fs.mkdirSync(path.dirname(to), { recursive: true }); fs.copyFileSync(__filename, to); };
if (args.includes("install")) { console.log(name + " collects"); console.error(name + " warns"); }
if (matches(env.FAIL)) process.exit(7);
if (matches(env.HANG)) {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => { console.log("got " + signal); process.exit(3); });
  console.log("hanging as " + process.pid + ".");
  setInterval(() => fs.existsSync(env.CALLS + ".release") && process.exit(0), 20);
}
if (args[0] === "--paths") console.log(JSON.stringify({ data: [env.JUPYTER_DATA_DIR] }));
if (args[0] === "--data-dir") console.log(env.JUPYTER_DATA_DIR);
if (args.join(" ") === "lab --version") console.log(env.LAB_VERSION ?? "4.10.0");
if (args.includes("venv") && args[0] !== "help") copySelf(path.join(args.at(-1), "bin", "python"));
if (args.includes("install")) {
  const python = name === "uv" ? args[args.indexOf("--python") + 1] : __filename;
  copySelf(path.join(path.dirname(python), "jupyter"));
}
`;

export function write(path: string, text: string, mode?: number) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

/** A user's machine, with only the named stand-ins on PATH and awkward characters in its paths. */
export function machine(...programs: ("jupyter" | "uv" | "python3")[]) {
  const home = scratchFolder("a user's $HOME é");
  const env = {
    HOME: home,
    PATH: join(home, "bin"),
    CALLS: join(home, "calls.jsonl"),
    CELLWIRE_CACHE_DIR: join(home, "cache"),
    JUPYTER_DATA_DIR: join(home, "jupyter data"),
  };
  for (const name of programs)
    write(join(env.PATH, name), `#!${process.execPath}${PRELUDE}`, 0o755);

  function start(args: string[], more: NodeJS.ProcessEnv = {}) {
    const child = spawn(process.execPath, [cliPath, ...args], {
      cwd: home,
      env: { ...env, ...more },
    });
    onTestFinished(() => void child.kill());
    const printed = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (printed.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (printed.stderr += text));
    const done = new Promise<typeof printed & { code: number | null }>((resolve) =>
      child.on("close", (code) => resolve({ code, ...printed })),
    );
    return { child, printed, done };
  }

  function calls() {
    const log = existsSync(env.CALLS) ? readFileSync(env.CALLS, "utf8") : "";
    return log
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  function addWidgets(version = "0.11.0") {
    for (const name of ["anywidget", "@jupyter-widgets/jupyterlab-manager"]) {
      const file = join(env.JUPYTER_DATA_DIR, "labextensions", name, "package.json");
      write(file, JSON.stringify({ version }));
    }
  }

  return {
    home,
    env,
    privateLab: join(env.CELLWIRE_CACHE_DIR, "jupyterlab"),
    start,
    run: (args: string[], more?: NodeJS.ProcessEnv) => start(args, more).done,
    calls,
    installs: () => calls().filter(({ args }) => args.includes("install")),
    release: () => write(`${env.CALLS}.release`, ""),
    addWidgets,
  };
}

export function readSpec(dataFolder: string) {
  return JSON.parse(readFileSync(join(dataFolder, "kernels", "cellwire", "kernel.json"), "utf8"));
}
