import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf, scrap, shown, withOutputs } from "../unit/scraps/notebooks.js";
import { machine } from "./machine.js";

const scraps = (...args) => machine().run(["scraps", ...args]);

test("a file is printed as a table, with no control characters", async () => {
  const content = withOutputs(
    scrap("score", 0.5),
    scrap("東京", "a\n\x1b[2Jb", "text"),
    shown("plot", { "image/png": "" }),
  );
  expect(await scraps(join(folderOf({ "a.ipynb": content }), "a.ipynb"))).toEqual({
    code: 0,
    stderr: "",
    stdout: `NOTEBOOK  SCRAP  ENCODER  VALUE
a         score  json     0.5
a         東京   text     a\\n\\x1b[2Jb
a         plot   display  (image/png)
`,
  });
});

test("--json is valid JSON with exact integers, and a broken file loses no other", async () => {
  const content = withOutputs(scrap("__proto__", "<<NaN>>"), scrap("id", "<<9007199254740993>>"));
  const folder = folderOf({ "a.ipynb": content, "b.ipynb": "{" });
  const { code, stdout, stderr } = await scraps(folder, "--json");
  const { notebooks, problems } = JSON.parse(stdout);
  expect(Object.values(notebooks.a.scraps)[0]).toEqual({
    name: "__proto__",
    data: "NaN",
    encoder: "json",
  });
  expect(stdout).toContain('"data":9007199254740993,');
  expect(problems[0].path).toBe(join(folder, "b.ipynb"));
  expect(stderr).toMatch(/^cellwire: Cannot read .*b\.ipynb: it is truncated/m);
  expect(code).toBe(1);
});

test("a long run shows its progress, apart from the result", async () => {
  const files = Array.from({ length: 500 }, (_, n) => [`${n}.ipynb`, withOutputs(scrap("n", n))]);
  const { code, stdout, stderr } = await scraps("--json", folderOf(Object.fromEntries(files)));
  expect(stderr).toMatch(/^Read 1 of 500 notebooks\n(.*\n)*Read 500 of 500 notebooks\n$/);
  expect([code, Object.keys(JSON.parse(stdout).notebooks).length]).toEqual([0, 500]);
});

test.each([
  [[], 2, "one notebook or one folder"],
  [["a", "b"], 2, "one notebook or one folder"],
  [["a", "--csv"], 2, "--csv"],
  [["none.ipynb"], 1, "cellwire: Cannot read none.ipynb: it does not exist."],
])("%j is refused with the cause", async (args, code, cause) => {
  expect(await scraps(...args)).toEqual({
    code,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
