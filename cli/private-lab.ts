import { join } from "node:path";
import { cacheFolder } from "./folders.js";

export const LAB_REQUIREMENTS: string[] = ["jupyterlab>=4.4,<5", "anywidget>=0.11,<0.12"];

export function privateLabFolder(): string {
  return join(cacheFolder(), "jupyterlab");
}
