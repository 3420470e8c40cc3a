import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Where `cellwire lab` keeps its private JupyterLab. All of it can be made again. */
export function cacheFolder(): string {
  const { CELLWIRE_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (CELLWIRE_CACHE_DIR) return resolve(CELLWIRE_CACHE_DIR);
  if (XDG_CACHE_HOME) return resolve(XDG_CACHE_HOME, "cellwire");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "cellwire", "Cache");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "cellwire");
  return join(homedir(), ".cache", "cellwire");
}

/** Jupyter's documented data folder for this user, for when there is no `jupyter` to ask. */
export function defaultDataFolder(): string {
  const { APPDATA, JUPYTER_DATA_DIR, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return resolve(JUPYTER_DATA_DIR);
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}
