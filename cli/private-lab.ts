import { existsSync } from "node:fs";
import { join } from "node:path";
import { ensureEnvironment, programIn } from "./environment.js";
import { replaceFile } from "./files.js";
import { cacheFolder } from "./folders.js";

export const LAB_REQUIREMENTS: string[] = ["jupyterlab>=4.4,<5", "anywidget>=0.11,<0.12"];

/** Left unset, JupyterLab greets each new user with a question about its news feed. */
const DEFAULT_SETTINGS = { "@jupyterlab/apputils-extension:notification": { fetchNews: "false" } };

export function privateLabFolder(): string {
  return join(cacheFolder(), "jupyterlab");
}

/** Installs the private JupyterLab if need be, and returns its `jupyter`. */
export async function ensurePrivateLab(): Promise<string> {
  const folder = privateLabFolder();
  await ensureEnvironment(folder, LAB_REQUIREMENTS);
  const overrides = join(folder, "share", "jupyter", "lab", "settings", "overrides.json");
  if (!existsSync(overrides)) replaceFile(overrides, JSON.stringify(DEFAULT_SETTINGS));
  return programIn(folder, "jupyter");
}
