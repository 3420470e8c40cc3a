import { type ChildProcess, execFile, type StdioOptions, spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { constants as os } from "node:os";
import { delimiter, resolve } from "node:path";

export const OLDEST_NODE = "20.11";
export const isWindows: boolean = process.platform === "win32";

/** How a program ended. `signal` is set when we were asked to stop while it ran. */
export interface Exit {
  code: number;
  signal?: NodeJS.Signals;
}

/** The full path of a program given by name (looked up on PATH) or by path. */
export function findProgram(name: string): string | undefined {
  const isPath = name.includes("/") || (isWindows && name.includes("\\"));
  const folders = isPath ? ["."] : (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  // Batch files are left out: they need a shell, which would read our arguments as commands.
  const file = isWindows && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  return folders.map((folder) => resolve(folder, file)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
  } catch {
    return false;
  }
  try {
    return statSync(path).isFile();
  } catch {
    // The Windows Store's programs are aliases, which can be run but not examined.
    return true;
  }
}

/** What a program prints, or undefined if it fails or hangs. */
export function outputOf(program: string, args: string[]): Promise<string | undefined> {
  return new Promise((done) => {
    execFile(program, args, { timeout: 60_000 }, (error, out) => done(error ? undefined : out));
  });
}

/** Runs a program without a shell, by default on our own terminal, and passes signals on to it. */
export function runProgram(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv = process.env,
  stdio: StdioOptions = "inherit",
): Promise<Exit> {
  const child = spawn(program, args, { env, stdio });
  const signals: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];
  let received: NodeJS.Signals | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal;
    passOn(child, signal);
  };
  for (const signal of signals) process.on(signal, onSignal);
  const watch = watchNpmShell(() => onSignal("SIGTERM"));
  return new Promise<Exit>((done, fail) => {
    child.on("error", (error) => fail(new Error(`Could not run ${program}: ${error.message}`)));
    child.on("exit", (code, signal) =>
      done({ code: code ?? 128 + (signal ? os.signals[signal] : 0), signal: received }),
    );
  }).finally(() => {
    clearInterval(watch);
    for (const signal of signals) process.off(signal, onSignal);
  });
}

/** npm runs us through a shell, and some shells die of SIGTERM without passing it on. */
function watchNpmShell(onGone: () => void): NodeJS.Timeout | undefined {
  if (!process.env.npm_lifecycle_event) return undefined;
  const shell = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === shell) return;
    clearInterval(timer);
    onGone();
  }, 250);
  return timer;
}

function passOn(child: ChildProcess, signal: NodeJS.Signals): void {
  // A terminal sends Ctrl+C to the child too, and Jupyter takes a second one as "don't ask".
  const hasTerminal = process.stdin.isTTY || process.stdout.isTTY || process.stderr.isTTY;
  if (signal !== "SIGINT" || !hasTerminal) child.kill(signal);
}

export function isOlder(version: string, than: string): boolean {
  return version.localeCompare(than, "en", { numeric: true }) < 0;
}
