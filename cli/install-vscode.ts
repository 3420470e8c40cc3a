import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { cliPath } from "./package.js";
import { findProgram, isWindows, runProgram } from "./programs.js";

const EDITORS = [
  "code",
  "code-insiders",
  "codium",
  "code-server",
  "/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code",
];

/** On Windows `code` is a batch file. The path reaches its shell as a variable, so it stays text. */
function installWith(editor: string, vsix: string): ReturnType<typeof runProgram> {
  if (!isWindows) return runProgram(editor, ["--install-extension", vsix, "--force"]);
  const script = "& $env:CELLWIRE_EDITOR --install-extension $env:CELLWIRE_VSIX --force";
  const env = { ...process.env, CELLWIRE_EDITOR: editor, CELLWIRE_VSIX: vsix };
  return runProgram("powershell.exe", ["-NoProfile", "-Command", script], env);
}

function findEditor(): string | undefined {
  if (!isWindows) return EDITORS.map(findProgram).find(Boolean);
  const folders = (process.env.PATH ?? "").split(";").filter(Boolean);
  return EDITORS.flatMap((name) => folders.map((one) => join(one, `${name}.cmd`))).find(existsSync);
}

export async function installExtension(): Promise<number> {
  const vsix = join(dirname(cliPath), "cellwire.vsix");
  const byHand = `In VS Code, run "Extensions: Install from VSIX..." and choose\n${vsix}`;
  const editor = findEditor();
  if (!editor) throw new Error(`VS Code's "code" command is not on PATH. ${byHand}`);
  if ((await installWith(editor, vsix)).code !== 0)
    throw new Error(`${editor} could not install the extension; its reason is above. ${byHand}`);
  console.log("Open an .ipynb in VS Code, and select the Cellwire kernel.");
  return 0;
}
