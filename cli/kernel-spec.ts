import { join } from "node:path";
import { kernelSpec, kernelSpecFiles } from "../kernel/spec.js";
import { replaceFile } from "./files.js";
import { cliPath } from "./package.js";

export const KERNEL_NAME = "cellwire";

export function specFolderIn(dataFolder: string): string {
  return join(dataFolder, "kernels", KERNEL_NAME);
}

/** Describes this copy of Cellwire in a Jupyter data folder, and returns the spec's folder. */
export function writeKernelSpec(dataFolder: string, cli: string = cliPath): string {
  const folder = specFolderIn(dataFolder);
  for (const [name, bytes] of Object.entries(kernelSpecFiles())) {
    replaceFile(join(folder, name), bytes);
  }
  replaceFile(join(folder, "kernel.json"), `${JSON.stringify(kernelSpec(cli), null, 2)}\n`);
  return folder;
}
