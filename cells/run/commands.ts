import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { currentContext } from "../context.js";
import type { TypeService } from "../language/type-service.js";
import { COMMANDS, type CommandLine } from "./command-lines.js";
import { Interrupted } from "./guards.js";

const USAGE = Object.values(COMMANDS).join("\n");

/** On Windows `npm` is a batch file, which needs a shell, so its script is run where it is found. */
function npmCommand(folders: string[]): string[] {
  const script = folders
    .flatMap((folder) => [folder, join(folder, "..", "lib")])
    .map((folder) => join(folder, "node_modules", "npm", "bin", "npm-cli.js"))
    .find(existsSync);
  return script && process.platform === "win32" ? [process.execPath, script] : ["npm"];
}

async function install(args: string[], folder: string): Promise<void> {
  // Jupyter's PATH need not hold the Node that the kernel runs on.
  const folders = [...(process.env.PATH ?? "").split(delimiter), dirname(process.execPath)];
  const [program = "", ...first] = npmCommand(folders);
  const packages = args.map((name) => name.replace(/^npm:/, ""));
  const child = spawn(program, [...first, "install", "--no-audit", "--no-fund", ...packages], {
    cwd: folder,
    env: { ...process.env, PATH: folders.join(delimiter), npm_config_update_notifier: "false" },
    stdio: ["ignore", "inherit", "inherit"],
  });
  const [code] = await once(child, "close").catch((error) => {
    throw new Error(`[cellwire] %install needs npm, which did not start: ${error.message}`);
  });
  if (code !== 0)
    throw new Error(`[cellwire] npm install ${args.join(" ")} failed, as it says above.`);
}

/** Runs one `%` line of a cell in the notebook's `folder`. */
export async function runCommand(
  { name, args }: CommandLine,
  folder: string,
  types: TypeService,
): Promise<void> {
  if (currentContext().run?.interrupted) throw new Interrupted();
  if (name === "install") await install(args, folder);
  else if (name === "help") process.stdout.write(`${USAGE}\n`);
  else if (name !== "typecheck")
    throw new Error(`[cellwire] There is no command %${name}. There are:\n${USAGE}`);
  else if (/^(on|off)$/.test(args.join(" "))) types.checksCells = args[0] === "on";
  else throw new Error('[cellwire] %typecheck takes "on" or "off".');
}
