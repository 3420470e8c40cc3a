import { expect, test } from "vitest";
import { run, sharedKernel, writeFiles } from "../fixture.js";

const kernel = sharedKernel();

test("%install makes a missing package importable, in the same cell too", async () => {
  writeFiles(kernel.folder, {
    "package.json": "{}",
    "my packages/tiny/package.json":
      '{ "name": "tiny", "version": "1.0.0", "type": "module", "exports": "./main.js" }',
    "my packages/tiny/main.js": "export const size = 3",
  });
  const cell = 'import { size } from "tiny"; size';
  expect((await kernel.execute(cell)).error?.evalue).toContain("%install tiny");
  const { stdout, result } = await kernel.execute(
    `// Once\n%install --offline "./my packages/tiny"\n${cell}`,
  );
  expect([stdout, result]).toEqual([expect.stringContaining("added 1 package"), "3"]);
});

test("a failed install shows npm's reason and stops the cell, and no shell reads the line", async () => {
  const { stderr, stdout, error } = await kernel.execute(
    '%install --offline "./absent.tgz; echo ran"\nconsole.log("ran")',
  );
  expect(stderr).toContain("ENOENT");
  expect([stdout, error?.evalue]).toEqual(["", expect.stringContaining("failed")]);
});

test.each([
  ["%pip install x", "There is no command %pip"],
  ["%typecheck maybe", '"on" or "off"'],
])("%s is refused", async (code, reason) => {
  expect((await kernel.execute(code)).error?.evalue).toContain(reason);
});

test("code after a command keeps its lines, and its own percent signs", async () => {
  const { stdout, error, reply } = await kernel.execute("%help\nabsent");
  expect(stdout).toContain("%install");
  expect(error?.traceback.at(-1)).toBe(`    at In[${reply.execution_count}]:2:1`);
  expect(await run(kernel, "const help = 4; 7\n%help")).toBe("3");
});

test.each(["%time ", "%time\n", "%%time\n"])(
  "%j times the cell, and keeps its result",
  async (line) => {
    const { stdout, result } = await kernel.execute(
      `${line}new Promise((resolve) => setTimeout(() => resolve(console.log("late") ?? 3)))`,
    );
    expect(stdout).toMatch(/^late\nWall time: [\d.]+ [mµ]?s, CPU time: [\d.]+ [mµ]?s\n$/);
    expect(result).toBe("3");
  },
);

test("%time keeps declarations, and times a cell that fails", async () => {
  expect(await run(kernel, "%time const timed = 4", "timed")).toBe("4");
  const { stdout, error, reply } = await kernel.execute("%time absent");
  expect(stdout).toContain("Wall time");
  expect(error?.traceback.at(-1)).toBe(`    at In[${reply.execution_count}]:1:7`);
});
