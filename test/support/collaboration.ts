import { join } from "node:path";
import { jupyterEnv } from "./python.js";
import { pythonExtras } from "./python-extras.js";

/** The environment of a server that has jupyter-collaboration. */
export async function collaborationEnv(): Promise<NodeJS.ProcessEnv> {
  const folder = await pythonExtras("collaboration");
  return {
    ...jupyterEnv(),
    PYTHONPATH: folder,
    JUPYTER_PATH: join(folder, "share", "jupyter"),
    JUPYTER_CONFIG_PATH: join(folder, "etc", "jupyter"),
  };
}
