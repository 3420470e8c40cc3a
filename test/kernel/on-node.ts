import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { checkout } from "../support/scratch.js";
import { jsonOf, ownKernel } from "./fixture.js";

/** This Node if it is the right one, or else the npm package `node`, kept in .cache. */
function prepareNode(major: number) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const folder = join(checkout, ".cache", `node-${major}`);
  const program = process.platform === "win32" ? "node.exe" : "node";
  const path = join(folder, "node_modules", "node", "bin", program);
  if (existsSync(join(folder, "package-lock.json")) && existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  // The package's install script is what fetches the program.
  const manifest = { dependencies: { node: String(major) }, allowScripts: { node: true } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  execSync("npm install --prefix . --no-audit --no-fund", { cwd: folder, stdio: "pipe" });
  return path;
}

/** Declares the suites, with the kernel on one major version of Node. */
export function testOnNode(major: number, { except = [] as string[] } = {}) {
  beforeAll(() => {
    process.env.CELLWIRE_TEST_NODE = prepareNode(major);
  }, 300_000);

  test(`the kernel runs on Node ${major}`, async () => {
    expect(await jsonOf(await ownKernel(), "parseInt(process.versions.node)")).toBe(major);
  });

  for (const file of readdirSync(new URL("suites", import.meta.url))) {
    const name = file.replace(".ts", "");
    if (!except.includes(name)) describe(`${name}:`, () => import(`./suites/${name}.ts`));
  }
}
