/** Finds the Cellwire that a folder's own code would import, and a Node to run it. */

import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { workspace } from "vscode";
import { readJson } from "../cli/files.js";
import { findProgram, isOlder, OLDEST_NODE, outputOf } from "../cli/programs.js";
import { EXTENSION_PROTOCOL } from "../widget/protocol/vscode.js";

export interface Node {
  node: string;
  env: NodeJS.ProcessEnv;
}

export interface Installation extends Node {
  cli: string;
  /** The source of the browser runtime. Read with the kernel's start, so that the two fit. */
  runtime: string;
}

export class NotInstalled extends Error {
  readonly folder: string;

  constructor(folder: string) {
    super(`Cellwire is not installed in ${folder}, or in a folder above it.`);
    this.folder = folder;
  }
}

export function* foldersUpFrom(folder: string): Iterable<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* foldersUpFrom(dirname(folder));
}

/** A clone of Cellwire counts, so that its examples run. */
function findPackage(folder: string): { root: string; version: unknown } | undefined {
  for (const parent of foldersUpFrom(folder)) {
    for (const root of [join(parent, "node_modules", "cellwire"), parent]) {
      const manifest = readJson(join(root, "package.json"));
      if (manifest?.name === "cellwire") return { root, version: manifest.version };
    }
  }
  return undefined;
}

/** VS Code's own serves only where there is no other: addons that npm built may not fit it. */
export async function findNode(): Promise<Node> {
  const setting = workspace.getConfiguration("cellwire").get<string>("nodePath");
  const node = findProgram(setting || "node");
  if (setting && !node) throw new Error(`cellwire.nodePath is "${setting}", which is no program.`);
  if (!node) return { node: process.execPath, env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } };
  const version = (await outputOf(node, ["--version"]))?.trim().slice(1) ?? "";
  if (isOlder(version, OLDEST_NODE)) {
    throw new Error(
      `Cellwire needs Node ${OLDEST_NODE} or later, but ${node} is ${version || "not working"}. ` +
        "Name another in the setting cellwire.nodePath.",
    );
  }
  // What the extension host has for itself would make a cell's Electron app run as plain Node.
  return { node, env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined } };
}

/** Throws with what to do, if there is none or it does not fit this extension. */
export async function findInstallation(folder: string): Promise<Installation> {
  const found = findPackage(folder);
  if (!found) throw new NotInstalled(folder);
  const dist = join(found.root, "dist");
  const name = `Cellwire ${found.version} in ${found.root}`;
  const cli = join(dist, "cli.js");
  if (!existsSync(cli)) throw new Error(`${name} is not built. Run "npm run setup" there.`);
  const protocol = Number(readJson(join(dist, "vscode.json"))?.protocol ?? 0);
  if (protocol < EXTENSION_PROTOCOL)
    throw new Error(`${name} is too old for this extension. Upgrade the package.`);
  if (protocol > EXTENSION_PROTOCOL)
    throw new Error(`${name} needs a newer extension. Run "npx cellwire install --vscode".`);
  const runtime = readFileSync(join(dist, "browser", "vscode.js"), "utf8");
  return { ...(await findNode()), cli, runtime };
}
