import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "./lock.js";
import { findProgram, isWindows, outputOf, runProgram } from "./programs.js";

/** Written last, so a folder without it is an installation that was cut short. */
const READY_FILE = "cellwire-ready.txt";

export const OLDEST_PYTHON = "3.10";

export function programIn(folder: string, name: string): string {
  return isWindows ? join(folder, "Scripts", `${name}.exe`) : join(folder, "bin", name);
}

export function pythonIn(folder: string): string {
  return programIn(folder, "python");
}

export function isReady(folder: string, requirements: string[]): boolean {
  const file = join(folder, READY_FILE);
  // The interpreter is a link, which breaks when the Python behind it is removed.
  if (!existsSync(file) || !existsSync(pythonIn(folder))) return false;
  return readFileSync(file, "utf8") === requirements.join("\n");
}

/** Makes `folder` a virtual environment that holds `requirements`, and returns its Python. */
export async function ensureEnvironment(folder: string, requirements: string[]): Promise<string> {
  if (isReady(folder, requirements)) return pythonIn(folder);
  await withLock(`${folder}.lock`, async () => {
    if (isReady(folder, requirements)) return;
    console.error(`Setting up a private Python environment in ${folder}`);
    console.error(`This can take a few minutes. Until it is done, the log is ${logOf(folder)}`);
    if (!(await buildWithUv(folder, requirements))) await buildWithPip(folder, requirements);
    // JupyterLab's own scripts are CommonJS, which breaks inside a project of ES modules.
    writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
    writeFileSync(join(folder, READY_FILE), requirements.join("\n"));
    rmSync(logOf(folder), { force: true });
    console.error("The environment is ready.");
  });
  return pythonIn(folder);
}

/** The first Python on PATH that is new enough for JupyterLab. */
export async function findBasePython(): Promise<string | undefined> {
  const check = `import sys; assert sys.version_info >= (${OLDEST_PYTHON.replace(".", ", ")})`;
  for (const name of ["python3", "python", "py"]) {
    const python = findProgram(name);
    if (python && (await outputOf(python, ["-c", check])) !== undefined) return python;
  }
  return undefined;
}

async function buildWithUv(folder: string, requirements: string[]): Promise<boolean> {
  const uv = findProgram("uv");
  if (!uv) return false;
  rmSync(folder, { recursive: true, force: true });
  // Proxies and mirrors need the system's certificates. The setting's name depends on uv's age.
  const help = await outputOf(uv, ["help", "venv"]);
  const setting = help?.includes("--system-certs") ? "UV_SYSTEM_CERTS" : "UV_NATIVE_TLS";
  const env = { [setting]: "true", ...process.env };
  const create = ["venv", "--no-project", "--python", `>=${OLDEST_PYTHON}`, folder];
  const install = ["pip", "install", "--compile-bytecode", "--python", pythonIn(folder)];
  console.error("Installing its packages with uv");
  const built =
    (await step(folder, uv, create, env)) &&
    (await step(folder, uv, [...install, ...requirements], env));
  if (!built) console.error("uv failed; trying venv and pip instead");
  return built;
}

async function buildWithPip(folder: string, requirements: string[]): Promise<void> {
  const python = await findBasePython();
  if (!python) {
    throw new Error(
      `Found no Python ${OLDEST_PYTHON} or later on PATH. Install Python (https://www.python.org) or uv (https://docs.astral.sh/uv), then try again.`,
    );
  }
  rmSync(folder, { recursive: true, force: true });
  // These would send packages elsewhere. -I keeps the user's own modules out of the way.
  const { PIP_TARGET, PIP_PREFIX, PIP_ROOT, ...env } = process.env;
  if (!(await step(folder, python, ["-I", "-m", "venv", folder], env))) {
    throw new Error(
      `${python} could not create a virtual environment. On Debian and Ubuntu, install python3-venv.`,
    );
  }
  console.error("Installing its packages with pip");
  const install = ["-I", "-m", "pip", "install", "--no-user", "--disable-pip-version-check"];
  if (!(await step(folder, pythonIn(folder), [...install, ...requirements], env))) {
    throw new Error(
      "pip could not install the packages; its reason is above. Run this again to retry.",
    );
  }
}

function logOf(folder: string): string {
  return `${folder}.log`;
}

/** Runs one step of making `folder`. What it prints is shown only if it fails. */
async function step(
  folder: string,
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<boolean> {
  const log = openSync(logOf(folder), "w");
  // Without input, a question that nobody would see fails the step instead of hanging it.
  const running = runProgram(program, args, env, ["ignore", log, log]);
  const { code, signal } = await running.finally(() => closeSync(log));
  if (signal) throw new Error(`Set-up was stopped by ${signal}. The next run starts it afresh.`);
  if (code !== 0) process.stderr.write(readFileSync(logOf(folder)));
  return code === 0;
}
