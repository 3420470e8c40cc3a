import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { readJson } from "./files.js";
import { findProgram, isOlder, outputOf } from "./programs.js";

/** The user's own Jupyter. */
export interface Jupyter {
  program: string;
  /** Where it looks for kernels and extensions, first match first. */
  dataFolders: string[];
}

/** Something that Jupyter lacks, and the package that supplies it. */
export interface Lack {
  what: string;
  requirement: string;
}

/** The `jupyter` on PATH, if it runs. */
export async function findJupyter(): Promise<Jupyter | undefined> {
  // pipx and `uv tool` link jupyter-lab into PATH but leave jupyter in their own folder.
  const lab = findProgram("jupyter-lab");
  const program =
    findProgram("jupyter") ?? (lab && findProgram(join(dirname(realpathSync(lab)), "jupyter")));
  if (!program) return undefined;
  const paths = await outputOf(program, ["--paths", "--json"]);
  try {
    return { program, dataFolders: [...JSON.parse(paths ?? "").data] };
  } catch {
    return undefined;
  }
}

/** Only anywidget's browser half matters, so this looks for extensions, not Python modules. */
export function widgetLack({ dataFolders }: Jupyter): Lack | undefined {
  const versionOf = (name: string): string | undefined =>
    dataFolders
      .map((data) =>
        readJson<{ version?: string }>(join(data, "labextensions", name, "package.json")),
      )
      .find(Boolean)?.version;
  const anywidget = versionOf("anywidget");
  if (!anywidget) return { what: "anywidget", requirement: "anywidget" };
  if (isOlder(anywidget, "0.9")) {
    return { what: `anywidget 0.9 or later (it has ${anywidget})`, requirement: "anywidget" };
  }
  if (versionOf("@jupyter-widgets/jupyterlab-manager")) return undefined;
  return { what: "the widget manager", requirement: "jupyterlab-widgets" };
}

export async function labLack({ program }: Jupyter): Promise<Lack | undefined> {
  const version = (await outputOf(program, ["lab", "--version"]))?.trim();
  if (!version) return { what: "JupyterLab", requirement: "jupyterlab" };
  if (!isOlder(version, "4")) return undefined;
  return { what: `JupyterLab 4 or later (it has ${version})`, requirement: "jupyterlab" };
}

export function remedyFor({ requirement }: Lack): string {
  return `In that Jupyter's environment, run: pip install --upgrade ${requirement}`;
}
