import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { checkout } from "../support/scratch.js";
import { machine, write } from "./machine.js";

// test/vscode/ installs it with the real command.
const vsix = join(checkout, "dist", "cellwire.vsix");

test("without VS Code on PATH, or if that fails, it says how to install by hand", async () => {
  const user = machine();
  const missing = await user.run(["install", "--vscode"]);
  write(join(user.env.PATH, "code"), "#!/bin/sh\necho Too old >&2; exit 1", 0o755);
  const failed = await user.run(["install", "--vscode"]);
  expect(missing.stderr).toContain("is not on PATH");
  expect(failed.stderr).toContain("Too old");
  for (const { code, stderr } of [missing, failed])
    expect([code, stderr]).toEqual([1, expect.stringContaining(`VSIX..." and choose\n${vsix}`)]);
});

test("--vscode goes with none of Jupyter's options", async () => {
  const { code, stderr } = await machine().run(["install", "--vscode", "--user"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("takes no other option")]);
});

test("the extension needs no proposed API, other extension, package or native code", () => {
  const files = unzipSync(readFileSync(vsix));
  const textOf = (name: string) => Buffer.from(files[`extension/${name}`]).toString();
  expect(Object.keys(JSON.parse(textOf("package.json"))).join()).not.toMatch(
    /Proposals|ependencies/,
  );
  expect(Object.keys(files).filter((name) => name.endsWith(".node"))).toEqual([]);
  const required = [...textOf("extension.js").matchAll(/require\("([^"]+)"\)/g)].map(
    ([, name]) => name,
  );
  expect([...new Set(required.filter((name) => !name.startsWith("node:")))]).toEqual(["vscode"]);
});
