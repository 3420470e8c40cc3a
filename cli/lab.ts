import { createHash } from "node:crypto";
import { delimiter, join } from "node:path";
import { replaceFile } from "./files.js";
import { cacheFolder } from "./folders.js";
import { findJupyter, labLack, widgetLack } from "./jupyter.js";
import { KERNEL_NAME, writeKernelSpec } from "./kernel-spec.js";
import { cliPath } from "./package.js";
import { ensurePrivateLab } from "./private-lab.js";
import { runProgram } from "./programs.js";

export async function run(args: string[]): Promise<number> {
  const overlay = writeOverlay();
  const jupyter = await chooseJupyter();
  const env = { ...process.env };
  for (const name of ["JUPYTER_PATH", "JUPYTER_CONFIG_PATH"]) {
    env[name] = [overlay, env[name]].filter(Boolean).join(delimiter);
  }
  return (await runProgram(jupyter, ["lab", ...args], env)).code;
}

async function chooseJupyter(): Promise<string> {
  const own = await findJupyter();
  if (own) {
    const lack = widgetLack(own) ?? (await labLack(own));
    if (!lack) return own.program;
    console.error(`${own.program} lacks ${lack.what}, so Cellwire uses a JupyterLab of its own.`);
  }
  return ensurePrivateLab();
}

/**
 * A folder that only this server searches, so nothing is registered with the user's Jupyter.
 * Settings go in a file because Jupyter refuses an argument that is given twice.
 */
function writeOverlay(): string {
  const copy = createHash("sha256").update(`${process.execPath}\n${cliPath}`).digest("hex");
  const folder = join(cacheFolder(), "overlays", copy.slice(0, 12));
  writeKernelSpec(folder);
  const isRoot = process.getuid?.() === 0;
  if (isRoot) console.error("Running as root: notebooks can do anything on this machine.");
  const config = {
    MappingKernelManager: { default_kernel_name: KERNEL_NAME },
    ServerApp: isRoot ? { allow_root: true } : {},
  };
  replaceFile(join(folder, "jupyter_server_config.json"), JSON.stringify(config));
  return folder;
}
