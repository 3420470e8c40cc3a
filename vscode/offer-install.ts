import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { type OutputChannel, ProgressLocation, Uri, window, workspace } from "vscode";
import { findProgram, isWindows } from "../cli/programs.js";
import { findNode, foldersUpFrom, NotInstalled } from "./installation.js";

/** The nearest folder of the workspace with a package.json, else the workspace's own. */
function projectOf(folder: string): string {
  const root = workspace.getWorkspaceFolder(Uri.file(folder))?.uri.fsPath ?? folder;
  const inside = [...foldersUpFrom(folder)].filter(({ length }) => length >= root.length);
  return inside.find((one) => existsSync(join(one, "package.json"))) ?? root;
}

/** On Windows npm is a batch file, whose shell would read what the user typed as commands. */
async function npmCommand(): Promise<[string, ...string[]]> {
  const { node } = await findNode();
  const script = join(dirname(node), "node_modules", "npm", "bin", "npm-cli.js");
  const npm = isWindows ? undefined : findProgram("npm");
  if (npm) return [npm];
  if (existsSync(script)) return [node, script];
  throw new Error("npm is not on PATH. Install Node.js, then restart VS Code.");
}

async function install(project: string, source: string, log: OutputChannel): Promise<void> {
  const [program, ...args] = await npmCommand();
  const child = spawn(
    program,
    [...args, "install", "--no-audit", "--prefix", project, "--", source],
    {
      cwd: project,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    },
  );
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => log.append(text));
  const [code] = await once(child, "close");
  if (code === 0) return;
  log.show(true);
  throw new Error(`npm could not install ${source}. Its reason is in the Output panel.`);
}

/** Shows why Cellwire cannot run. Resolves to true if the user has had it installed since. */
export async function reportOrInstall(error: unknown, log: OutputChannel): Promise<boolean> {
  const { message } = error as Error;
  if (!(error instanceof NotInstalled)) {
    void window.showErrorMessage(message);
    return false;
  }
  if (!(await window.showErrorMessage(message, "Install…"))) return false;
  const project = projectOf(error.folder);
  // The name is not published on npm, and whatever holds it there must not be run.
  const source = await window.showInputBox({
    title: `Install Cellwire in ${project}`,
    prompt: "The path of a clone or a packed .tgz, or a git URL",
    ignoreFocusOut: true,
  });
  if (!source?.trim()) return false;
  try {
    const options = { location: ProgressLocation.Notification, title: "Installing Cellwire" };
    await window.withProgress(options, () => install(project, source.trim(), log));
    return true;
  } catch (failure) {
    return reportOrInstall(failure, log);
  }
}
