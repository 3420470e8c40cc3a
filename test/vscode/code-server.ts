/** Real VS Code, served to a browser. It is installed on first need, with nothing compiled. */
import { exec } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { withLock } from "../../cli/lock.js";
import { checkout } from "../support/scratch.js";

const folder = join(checkout, ".cache", "code-server");
const platform =
  process.platform === "darwin" && process.arch === "arm64" ? "bin-darwin" : process.platform;
/** code-server needs a later Node than Cellwire does. */
const nodePackage = `node-${platform}-${process.arch}`;
const PACKAGES = `code-server@4.139.1 ${nodePackage}@24`;
/** Written last, so a folder without it is an installation that was cut short. */
const readyFile = join(folder, "cellwire-ready.txt");
const root = join(folder, "node_modules", "code-server");
const node = join(folder, "node_modules", nodePackage, "bin", "node");

export const CODE_SERVER = [node, join(root, "out", "node", "entry.js")];

export async function installCodeServer() {
  const isReady = () => existsSync(readyFile) && readFileSync(readyFile, "utf8") === PACKAGES;
  if (isReady()) return;
  mkdirSync(folder, { recursive: true });
  await withLock(join(folder, "install.lock"), async () => {
    if (isReady()) return;
    const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
    const install = (cwd: string, what: string) =>
      promisify(exec)(`npm install --prefix . --ignore-scripts --no-audit --no-fund ${what}`, {
        cwd,
        env,
      });
    writeFileSync(join(folder, "package.json"), '{ "private": true }');
    await install(folder, PACKAGES);
    for (const part of ["lib/vscode", "lib/vscode/extensions"])
      await install(join(root, part), "--omit=dev --omit=optional");
    writeFileSync(readyFile, PACKAGES);
  });
}
