import { existsSync, readFileSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cliPath } from "../support/scratch.js";
import { machine, readSpec, write } from "./machine.js";

describe("with the user's Jupyter", () => {
  function withJupyter() {
    const user = machine("jupyter", "python3");
    user.addWidgets();
    return user;
  }

  test("arguments and the exit code pass through, and nothing is installed", async () => {
    const user = withJupyter();
    const args = ["lab", "my $(notes).ipynb", "--port", "9999"];
    expect((await user.run(args, { FAIL: "notes" })).code).toBe(7);
    expect(user.calls().at(-1)).toMatchObject({ file: join(user.env.PATH, "jupyter"), args });
    expect(user.installs()).toEqual([]);
  });

  test("the kernel is offered to that server alone, ahead of the user's search path", async () => {
    const user = withJupyter();
    await user.run(["lab"], { JUPYTER_PATH: "/theirs" });
    const [ours, ...rest] = user.calls().at(-1).env.JUPYTER_PATH.split(delimiter);
    expect(readSpec(ours).argv).toContain(cliPath);
    expect(rest).toEqual(["/theirs"]);
    expect(existsSync(join(user.env.JUPYTER_DATA_DIR, "kernels"))).toBe(false);
  });

  test.each([
    [0, { allow_root: true }],
    [1000, {}],
  ])("for user id %i the server's settings are %j", async (uid, settings) => {
    const user = withJupyter();
    await user.run(["lab"], {
      NODE_OPTIONS: `--import=data:text/javascript,process.getuid=()=>${uid}`,
    });
    const file = join(user.calls().at(-1).env.JUPYTER_CONFIG_PATH, "jupyter_server_config.json");
    expect(JSON.parse(readFileSync(file, "utf8")).ServerApp).toEqual(settings);
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"] as const)("%s reaches Jupyter", async (signal) => {
    const lab = withJupyter().start(["lab"], { HANG: "^jupyter lab$" });
    await expect.poll(() => lab.printed.stdout).toContain("hanging");
    lab.child.kill(signal);
    expect(await lab.done).toMatchObject({ code: 3, stdout: expect.stringContaining(signal) });
  });

  test.each([
    ["anywidget", undefined, {}],
    ["anywidget 0.9 or later", "0.8.1", {}],
    ["JupyterLab", "0.11.0", { FAIL: "--version" }],
    ["JupyterLab 4 or later", "0.11.0", { LAB_VERSION: "3.6.8" }],
  ])("one that lacks %s is passed over", async (lack, anywidget, env) => {
    const user = machine("jupyter", "python3");
    if (anywidget) user.addWidgets(anywidget);
    expect((await user.run(["lab"], env)).stderr).toContain(`lacks ${lack}`);
    expect(user.calls().at(-1).file).toBe(join(user.privateLab, "bin", "jupyter"));
  });
});

describe("with a private environment", () => {
  const installers = (user) => user.installs().map(({ name }) => name);
  const logOf = ({ privateLab }) =>
    existsSync(`${privateLab}.log`) ? readFileSync(`${privateLab}.log`, "utf8") : "";

  test.each(["uv", "python3"] as const)("with %s, progress takes a few lines", async (program) => {
    const user = machine(program);
    const { stdout, stderr } = await user.run(["lab"]);
    expect(stdout + stderr).not.toMatch(/collects|warns/);
    expect(stderr).toMatch(/^(.+\n){3,5}$/);
    expect(stderr).toContain("is ready");
    expect(logOf(user)).toBe("");
  });

  test("the whole log of each installer that fails is shown", async () => {
    const { stderr } = await machine("uv", "python3").run(["lab"], { FAIL: "install" });
    expect(stderr).toMatch(/uv collects\nuv warns\nuv failed.*python collects\npython warns\n/s);
  });

  test("its JupyterLab does not ask about news", async () => {
    const user = machine("python3");
    await user.run(["lab"]);
    const file = join(user.privateLab, "share/jupyter/lab/settings/overrides.json");
    expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({
      "@jupyterlab/apputils-extension:notification": { fetchNews: "false" },
    });
  });

  test("its own pip installs it, once, whatever target the user has set", async () => {
    const user = machine("python3");
    expect((await user.run(["lab"], { PIP_TARGET: "/theirs" })).stderr).toContain(user.privateLab);
    expect((await user.run(["lab"])).code).toBe(0);
    const [install, ...others] = user.installs();
    expect([install.file, others]).toEqual([join(user.privateLab, "bin", "python"), []]);
    expect(install.env.PIP_TARGET).toBeUndefined();
  });

  test("uv is preferred, and trusts the system's certificates", async () => {
    const user = machine("uv", "python3");
    await user.run(["lab"]);
    expect(user.installs()).toMatchObject([{ name: "uv", env: { UV_NATIVE_TLS: "true" } }]);
  });

  test("pip takes over from a failing uv", async () => {
    const user = machine("uv", "python3");
    expect((await user.run(["lab"], { FAIL: "^uv pip" })).code).toBe(0);
    expect(installers(user)).toEqual(["uv", "python"]);
  });

  test.each([
    ["-c import sys", "Found no Python"],
    ["-m venv", "python3-venv"],
    ["-m pip", "pip could not install"],
  ])("a failure of `%s` is explained, and the next run recovers", async (FAIL, cause) => {
    const user = machine("python3");
    const failed = await user.run(["lab"], { FAIL });
    expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
    expect((await user.run(["lab"])).code).toBe(0);
  });

  test("stopping uv does not start pip", async () => {
    const user = machine("uv", "python3");
    const lab = user.start(["lab"], { HANG: "install" });
    await expect.poll(() => logOf(user)).toContain("hanging");
    lab.child.kill("SIGINT");
    expect((await lab.done).code).toBe(1);
    expect(installers(user)).toEqual(["uv"]);
  });

  test("an installation killed halfway is thrown away and made again", async () => {
    const user = machine("python3");
    const lab = user.start(["lab"], { HANG: "install" });
    await expect.poll(() => logOf(user)).toMatch(/hanging as \d+\./);
    lab.child.kill("SIGKILL");
    process.kill(Number(logOf(user).match(/\d+/)), "SIGKILL");
    await lab.done;
    write(join(user.privateLab, "half-written"), "");

    expect((await user.run(["lab"])).code).toBe(0);
    expect(user.installs()).toHaveLength(2);
    expect(existsSync(join(user.privateLab, "half-written"))).toBe(false);
  });

  test("it is made again when its Python is gone", async () => {
    const user = machine("python3");
    await user.run(["lab"]);
    rmSync(join(user.privateLab, "bin", "python"));
    await user.run(["lab"]);
    expect(user.installs()).toHaveLength(2);
  });

  test("two starts at once share one installation", async () => {
    const user = machine("python3");
    const first = user.start(["lab"], { HANG: "install" });
    await expect.poll(() => logOf(user)).toContain("hanging");
    const second = user.start(["lab"]);
    await expect.poll(() => second.printed.stderr).toContain("Waiting");
    user.release();
    expect([(await first.done).code, (await second.done).code]).toEqual([0, 0]);
    expect(user.installs()).toHaveLength(1);
  });
});
