import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { machine } from "./machine.js";

test("--version prints the package's version", async () => {
  expect(await machine().run(["--version"])).toEqual({
    code: 0,
    stdout: `${manifest.version}\n`,
    stderr: "",
  });
});

test.each(["lab", "install", "doctor", "kernel"])(
  "%s has help, which runs nothing",
  async (name) => {
    const user = machine("jupyter", "python3");
    expect((await user.run(["--help"])).stdout).toContain(`\n  ${name} `);
    const { code, stdout } = await user.run([name, "--help"]);
    expect([code, user.calls()]).toEqual([0, []]);
    expect(stdout).toContain(`Usage: cellwire ${name}`);
  },
);

test.each([
  [["constructor"], 'Unknown command "constructor"'],
  [["kernel"], "needs a connection file"],
  [["doctor", "--fix"], "--fix"],
  [["install", "--global"], "--global"],
  [["install", "--prefix"], "--prefix"],
  [["install", "--prefix="], "needs a folder"],
  [["install", "--user", "--sys-prefix"], "only one of"],
])("%j is refused, with the cause and the usage", async (args, cause) => {
  const { code, stderr } = await machine().run(args);
  expect(code).toBe(2);
  expect(stderr.split("\n")[0]).toContain(cause);
  expect(stderr).toContain("Usage: cellwire");
});
