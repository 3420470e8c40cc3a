/** `npm start` in a checkout: the examples in JupyterLab, or as web apps where it cannot be had. */
import { runCommand } from "./commands.js";
import { findBasePython, isReady, OLDEST_PYTHON } from "./environment.js";
import { findJupyter, labLack, widgetLack } from "./jupyter.js";
import { LAB_REQUIREMENTS, privateLabFolder } from "./private-lab.js";
import { findProgram } from "./programs.js";

const NO_EDITOR = `Found neither Python ${OLDEST_PYTHON} or later nor uv, so the examples are served as web apps.
To edit notebooks, install uv (https://docs.astral.sh/uv) or Python (https://www.python.org),
and run npm start again: it then opens JupyterLab.
`;

async function canOpenLab(): Promise<boolean> {
  if (isReady(privateLabFolder(), LAB_REQUIREMENTS) || findProgram("uv")) return true;
  if (await findBasePython()) return true;
  const own = await findJupyter();
  return !!own && !(widgetLack(own) ?? (await labLack(own)));
}

const args = ["examples", ...process.argv.slice(2)];
if (await canOpenLab()) {
  process.exitCode = await runCommand("lab", [
    ...args,
    "--LabApp.default_url=/lab/tree/quickstart.ipynb",
  ]);
} else {
  console.error(NO_EDITOR);
  process.exitCode = await runCommand("serve", args);
}
