import { existsSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { findBasePython, isReady, OLDEST_PYTHON } from "./environment.js";
import { readJson } from "./files.js";
import { defaultDataFolder } from "./folders.js";
import { findJupyter, type Jupyter, labLack, remedyFor, widgetLack } from "./jupyter.js";
import { specFolderIn } from "./kernel-spec.js";
import { cliPath, version } from "./package.js";
import { LAB_REQUIREMENTS, privateLabFolder } from "./private-lab.js";
import { findProgram, isOlder, OLDEST_NODE, outputOf } from "./programs.js";

/** A note is something missing that `cellwire lab` does without. */
type Finding = [level: "ok" | "note" | "problem", text: string, remedy?: string];

export async function run(args: string[]): Promise<number> {
  parseArgs({ args });
  const jupyter = await findJupyter();
  const lack = jupyter && (widgetLack(jupyter) ?? (await labLack(jupyter)));
  const findings: Finding[] = [
    ["ok", `Cellwire ${version()} at ${cliPath}`],
    checkNode(),
    await checkNative("zeromq", async () => (await import("zeromq")).version),
    await checkNative("esbuild", async () => {
      const esbuild = await import("esbuild");
      await esbuild.transform("1");
      return esbuild.version;
    }),
  ];
  if (!jupyter) findings.push(["note", "There is no working jupyter on PATH"]);
  else if (lack) findings.push(["note", `${jupyter.program} lacks ${lack.what}`, remedyFor(lack)]);
  else findings.push(["ok", `${jupyter.program} has JupyterLab and anywidget`]);
  if (!jupyter || lack) findings.push(await checkPrivateLab());
  findings.push(checkRegistration(jupyter));

  for (const [level, text, remedy] of findings) {
    console.log(`${level.padEnd(9)}${text}`);
    if (remedy) console.log(`${"".padEnd(9)}${remedy}`);
  }
  return findings.some(([level]) => level === "problem") ? 1 : 0;
}

function checkNode(): Finding {
  const text = `Node ${process.versions.node}`;
  if (!isOlder(process.versions.node, OLDEST_NODE)) return ["ok", text];
  return ["problem", `${text} is too old`, `Install Node ${OLDEST_NODE} or later.`];
}

async function checkNative(name: string, load: () => Promise<string>): Promise<Finding> {
  try {
    return ["ok", `${name} ${await load()}`];
  } catch (error) {
    const reason = (error as Error).message.split("\n")[0];
    const remedy = "Install Cellwire again on this machine, with its optional dependencies.";
    return ["problem", `${name} does not load: ${reason}`, remedy];
  }
}

async function checkPrivateLab(): Promise<Finding> {
  const folder = privateLabFolder();
  if (isReady(folder, LAB_REQUIREMENTS))
    return ["ok", `A private JupyterLab is ready in ${folder}`];
  const installer = findProgram("uv") ?? (await findBasePython());
  if (!installer) {
    return [
      "problem",
      `There is neither uv nor Python ${OLDEST_PYTHON} or later on PATH`,
      "Install one of them, then run: cellwire lab",
    ];
  }
  if (
    !findProgram("uv") &&
    (await outputOf(installer, ["-Ic", "import ensurepip"])) === undefined
  ) {
    return [
      "problem",
      `${installer} cannot create virtual environments`,
      "Install uv, or on Debian and Ubuntu python3-venv.",
    ];
  }
  const state = existsSync(folder) ? "is incomplete or out of date" : "is not installed yet";
  return [
    "note",
    `The private JupyterLab ${state}`,
    `To install it in ${folder}, run: cellwire lab`,
  ];
}

function checkRegistration(jupyter: Jupyter | undefined): Finding {
  const file = (jupyter?.dataFolders ?? [defaultDataFolder()])
    .map((data) => join(specFolderIn(data), "kernel.json"))
    .find((path) => existsSync(path));
  if (!file) {
    return [
      "note",
      "The kernel is not registered, which `cellwire lab` does not need",
      "For other Jupyter programs, run: cellwire install",
    ];
  }
  const remedy = "Run `cellwire install` again, with the same options.";
  const argv = readJson<{ argv?: unknown }>(file)?.argv;
  if (!Array.isArray(argv)) return ["problem", `${file} is damaged`, remedy];
  const [node = "", ...rest] = argv.map(String);
  const script = rest.find((argument) => argument.endsWith(".js"));
  const gone = findProgram(node) ? script && !existsSync(script) && script : node;
  if (gone) return ["problem", `${file} runs ${gone}, which is gone`, remedy];
  if (script !== cliPath) return ["note", `${file} runs another copy of Cellwire`, remedy];
  return ["ok", `The kernel is registered in ${file}`];
}
