import { join } from "node:path";
import { expect, test } from "vitest";
import { jupyterEnv } from "../support/python.js";
import { machine, write } from "./machine.js";

test("a complete set-up is all ok", async () => {
  const { code, stdout } = await machine().run(["doctor"], jupyterEnv());
  expect(stdout).toMatch(/^(ok .*\n)+$/);
  expect(stdout).toContain("has JupyterLab and anywidget");
  expect(code).toBe(0);
});

test("what `cellwire lab` does without is a note, with its remedy", async () => {
  const user = machine("jupyter", "python3");
  const { code, stdout } = await user.run(["doctor"]);
  expect(stdout).toMatch(/note .* lacks anywidget\n.*pip install --upgrade anywidget/);
  expect(stdout).toMatch(/note .* not installed yet\n.*cellwire lab/);
  expect([code, user.installs()]).toEqual([0, []]);
});

test.each([
  ["-c import sys", /problem +There is neither uv nor Python/],
  ["ensurepip", /problem .* cannot create virtual environments\n.*python3-venv/],
])("a Python that fails at `%s` is a problem", async (FAIL, report) => {
  const { code, stdout } = await machine("python3").run(["doctor"], { FAIL });
  expect([code, stdout]).toEqual([1, expect.stringMatching(report)]);
});

test.each([
  [JSON.stringify({ argv: ["/old/node", "/old/cli.js"] }), "runs /old/node, which is gone"],
  [JSON.stringify({ argv: [process.execPath, "/old/cli.js"] }), "runs /old/cli.js, which is gone"],
  ["{", "is damaged"],
])("the registration %s is a problem", async (spec, report) => {
  const user = machine("python3");
  write(join(user.env.JUPYTER_DATA_DIR, "kernels", "cellwire", "kernel.json"), spec);
  const { code, stdout } = await user.run(["doctor"]);
  expect([code, stdout]).toEqual([1, expect.stringContaining(report)]);
  expect(stdout).toContain("cellwire install");
});
