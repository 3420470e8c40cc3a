import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { defaultDataFolder } from "./folders.js";
import { installExtension } from "./install-vscode.js";
import { findJupyter, type Jupyter, remedyFor, widgetLack } from "./jupyter.js";
import { writeKernelSpec } from "./kernel-spec.js";
import { outputOf, runProgram } from "./programs.js";
import { UsageError } from "./usage-error.js";

export async function run(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      user: { type: "boolean" },
      "sys-prefix": { type: "boolean" },
      prefix: { type: "string" },
      vscode: { type: "boolean" },
    },
  });
  if (values.vscode) {
    if (Object.keys(values).length > 1) throw new UsageError("--vscode takes no other option.");
    return installExtension();
  }
  if (Object.keys(values).length > 1) {
    throw new UsageError("Give only one of --user, --sys-prefix and --prefix.");
  }
  if (values.prefix === "") throw new UsageError("--prefix needs a folder.");
  if (values.prefix) {
    register(resolve(values.prefix, "share", "jupyter"));
    console.log("The Jupyter that uses it needs anywidget.");
    return 0;
  }

  const jupyter = await findJupyter();
  if (values["sys-prefix"]) await registerInEnvironmentOf(jupyter);
  else {
    const asked = jupyter && (await outputOf(jupyter.program, ["--data-dir"]));
    register(asked?.trim() || defaultDataFolder());
  }
  warnOfLacks(jupyter);
  return 0;
}

function register(dataFolder: string): void {
  console.log(`Registered the Cellwire kernel in ${writeKernelSpec(dataFolder)}`);
}

/** Only Jupyter knows which Python it runs in: the one on PATH may be another. */
async function registerInEnvironmentOf(jupyter: Jupyter | undefined): Promise<void> {
  if (!jupyter) {
    throw new Error(
      "--sys-prefix needs a working jupyter on PATH. Activate its environment, or use --prefix.",
    );
  }
  const draft = mkdtempSync(join(tmpdir(), "cellwire-"));
  try {
    const install = ["kernelspec", "install", "--sys-prefix", writeKernelSpec(draft)];
    if ((await runProgram(jupyter.program, install)).code !== 0) {
      throw new Error("Jupyter could not register the kernel; its reason is above.");
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function warnOfLacks(jupyter: Jupyter | undefined): void {
  if (!jupyter) {
    console.error("There is no working jupyter on PATH. `cellwire lab` brings its own.");
    return;
  }
  const lack = widgetLack(jupyter);
  if (!lack) return;
  console.error(`Outputs will not be live: ${jupyter.program} lacks ${lack.what}.`);
  console.error(remedyFor(lack));
}
