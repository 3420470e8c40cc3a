import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ensureEnvironment, pythonIn } from "../../cli/environment.js";
import { writeKernelSpec } from "../../cli/kernel-spec.js";
import { checkout, cliPath, scratchFolder } from "./scratch.js";

const folder = join(checkout, ".cache", "test-python");

/** The Python that has test/requirements.txt installed. */
export function pythonPath(): string {
  return process.env.CELLWIRE_TEST_PYTHON || pythonIn(folder);
}

export async function preparePython() {
  if (process.env.CELLWIRE_TEST_PYTHON) return;
  const requirements = readFileSync(join(checkout, "test", "requirements.txt"), "utf8");
  await ensureEnvironment(folder, requirements.split(/\s+/).filter(Boolean));
}

/** An environment with empty Jupyter folders of its own, and the test Python first on PATH. */
export function emptyJupyterEnv(): NodeJS.ProcessEnv {
  const home = scratchFolder("jupyter");
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(JUPYTER|VITEST|NODE_ENV$|PATH$)/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    PATH: dirname(pythonPath()) + delimiter + process.env.PATH,
    IPYTHONDIR: join(home, "ipython"),
    JUPYTER_CONFIG_DIR: join(home, "config"),
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTER_RUNTIME_DIR: join(home, "runtime"),
  };
}

/** The same, with the kernel `cellwire` pointing at this checkout's build. */
export function jupyterEnv(): NodeJS.ProcessEnv {
  const env = emptyJupyterEnv();
  writeKernelSpec(env.JUPYTER_DATA_DIR as string, cliPath);
  return env;
}
