/** The packages of test/packages/package.json, which only the tests that use them install. */
import { exec } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { withLock } from "../../cli/lock.js";
import { checkout } from "./scratch.js";

export const packagesFolder = join(checkout, ".cache", "packages");
/** For the hook or test that may be the first to need them. */
export const INSTALL_TIMEOUT = 600_000;

const manifests = join(checkout, "test", "packages");
/** Written last, so a folder without it is an installation that was cut short. */
const readyFile = join(packagesFolder, "cellwire-ready.txt");

function npm(command: string) {
  // Where better-sqlite3 finds no binary to download it compiles, which optimising makes slow.
  const env = { ...process.env, CFLAGS: "-O0", CXXFLAGS: "-O0", JOBS: "max" };
  return promisify(exec)(`npm ${command} --prefix .`, { cwd: packagesFolder, env });
}

async function install() {
  // A native addon fits one version of Node.
  const wanted = `${process.versions.modules}\n${readFileSync(join(manifests, "package-lock.json"))}`;
  const isReady = () => existsSync(readyFile) && readFileSync(readyFile, "utf8") === wanted;
  if (isReady()) return;
  mkdirSync(packagesFolder, { recursive: true });
  await withLock(join(packagesFolder, "install.lock"), async () => {
    if (isReady()) return;
    for (const name of ["package.json", "package-lock.json"])
      cpSync(join(manifests, name), join(packagesFolder, name));
    await npm("ci --ignore-scripts --no-audit --no-fund");
    writeFileSync(readyFile, wanted);
  });
}

/** Makes the packages importable from `folder`, and installs them on first need. */
export async function linkPackages(folder: string) {
  await install();
  symlinkSync(join(packagesFolder, "node_modules"), join(folder, "node_modules"), "junction");
}

/** Builds the one package that may need a compiler, so that only its own test does. */
export async function buildSqlite() {
  const addon = join(
    packagesFolder,
    "node_modules/better-sqlite3/build/Release/better_sqlite3.node",
  );
  if (!existsSync(addon)) await npm("rebuild better-sqlite3");
}
