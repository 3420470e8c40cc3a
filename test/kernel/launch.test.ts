import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { jupyterEnv, pythonPath } from "../support/python.js";
import { scratchFolder } from "../support/scratch.js";

const script = fileURLToPath(new URL("launch.py", import.meta.url));

function launcher() {
  const file = join(scratchFolder("launch"), "kernel.json");
  const { JPY_PARENT_PID, ...env } = jupyterEnv();
  return async (action: string) =>
    (await promisify(execFile)(pythonPath(), [script, action, file], { env })).stdout.trim();
}

test("an independent kernel outlives its launcher", async () => {
  const launch = launcher();
  const pid = Number(await launch("leave"));
  onTestFinished(() => void process.kill(pid));
  expect(await launch("return")).toBe("ok");
});

test("with encryption required, the kernel answers only a client that has the key", async () => {
  expect(JSON.parse(await launcher()("encrypt"))).toEqual(["42\n", true, false]);
});
