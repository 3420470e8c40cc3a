import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export type Theme = "light" | "dark";
export type Settings = Record<string, object>;

export const THEMES = { light: "JupyterLab Light", dark: "JupyterLab Dark" };

/** Replaces the server's user settings, which the next page reads as it loads. */
export function writeSettings(folder: string, page: { theme?: Theme; settings?: Settings }) {
  const all: Settings = {
    "@jupyterlab/apputils-extension:notification": { fetchNews: "false", checkForUpdates: false },
    "@jupyterlab/apputils-extension:themes": { theme: THEMES[page.theme ?? "light"] },
    "@jupyterlab/docmanager-extension:plugin": { autosave: false },
    "@jupyterlab/extensionmanager-extension:plugin": { enabled: false },
  };
  rmSync(folder, { recursive: true, force: true });
  for (const id of Object.keys({ ...all, ...page.settings })) {
    const [extension, plugin] = id.split(":");
    const values = JSON.stringify({ ...all[id], ...page.settings?.[id] });
    mkdirSync(join(folder, extension), { recursive: true });
    writeFileSync(join(folder, extension, `${plugin}.jupyterlab-settings`), values);
  }
}
