import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyJupyterEnv, pythonPath } from "../support/python.js";
import { cliPath, scratchFolder } from "../support/scratch.js";
import { machine, readSpec, write } from "./machine.js";

const python = (args, env?) => execFileSync(pythonPath(), args, { env, encoding: "utf8" }).trim();

test("real Jupyter lists the kernel, also after a second install", async () => {
  const env = emptyJupyterEnv();
  for (const args of [["install"], ["install", "--user"]]) {
    expect(await machine().run(args, env)).toMatchObject({ code: 0, stderr: "" });
  }
  const listed = JSON.parse(python(["-m", "jupyter", "kernelspec", "list", "--json"], env));
  expect(listed.kernelspecs.cellwire.spec.argv).toContain(cliPath);
  expect(listed.kernelspecs.cellwire.resource_dir).toContain(env.JUPYTER_DATA_DIR);
});

test("--sys-prefix registers in the environment that Jupyter runs in", async () => {
  const prefix = scratchFolder("prefix");
  python(["-m", "venv", "--without-pip", prefix]);
  const user = machine();
  const entries = {
    jupyter: "jupyter_core.command",
    "jupyter-kernelspec": "jupyter_client.kernelspecapp",
  };
  for (const [name, module] of Object.entries(entries)) {
    const script = `#!${prefix}/bin/python\nimport runpy\nrunpy.run_module("${module}", run_name="__main__")`;
    write(join(user.env.PATH, name), script, 0o755);
  }
  const PYTHONPATH = python(["-c", "import sysconfig; print(sysconfig.get_path('purelib'))"]);
  expect((await user.run(["install", "--sys-prefix"], { PYTHONPATH })).code).toBe(0);
  expect(readSpec(join(prefix, "share", "jupyter")).argv).toContain(cliPath);
  expect(existsSync(join(user.env.JUPYTER_DATA_DIR, "kernels"))).toBe(false);
});

test("--sys-prefix without Jupyter says what to do", async () => {
  const { code, stderr } = await machine().run(["install", "--sys-prefix"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("use --prefix")]);
});

test("--prefix and --user need no Jupyter", async () => {
  const user = machine();
  await user.run(["install", "--prefix", "my env"]);
  expect(readSpec(join(user.home, "my env", "share", "jupyter")).argv).toContain(cliPath);
  await user.run(["install"]);
  expect(readSpec(user.env.JUPYTER_DATA_DIR).argv).toContain(cliPath);
});

test("a Jupyter without anywidget gets the kernel and a warning", async () => {
  const { code, stderr } = await machine("jupyter").run(["install"]);
  expect([code, stderr]).toEqual([0, expect.stringContaining("pip install --upgrade anywidget")]);
});
