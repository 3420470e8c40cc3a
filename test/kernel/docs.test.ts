import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startKernel } from "../support/kernel.js";
import { checkout, scratchFolder } from "../support/scratch.js";

const docs = readdirSync(join(checkout, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...docs.map((name) => `docs/${name}`)].map((page) => {
  const text = readFileSync(join(checkout, page), "utf8");
  // A block marked `file` is a file's content, and one marked `interactive` waits for a user.
  const snippets = [...text.matchAll(/^```tsx?\n(.*?)^```$/gms)].map(([, code]) => code);
  return { page, text, snippets };
});

test.each(pages.filter(({ snippets }) => snippets.length > 0))(
  "the snippets of $page run, in order",
  async ({ snippets }) => {
    const folder = scratchFolder("docs");
    symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"), "junction");
    cpSync(join(checkout, "examples/sales.csv"), join(folder, "sales.csv"));
    const kernel = await startKernel({ folder });
    onTestFinished(() => kernel.stop());
    for (const [index, code] of snippets.entries()) {
      const { error } = await kernel.execute(code, { cellId: `${index}`, allow_stdin: false });
      expect(error?.traceback.join("\n"), code).toBeUndefined();
    }
  },
);

test("the README lists every page, and every local link leads to a file", () => {
  for (const name of docs) expect(pages[0].text).toContain(`(docs/${name})`);
  const broken = pages.flatMap(({ page, text }) =>
    [...text.replace(/```.*?```/gs, "").matchAll(/\]\(([^):#]+)(#[^)]*)?\)/g)]
      .filter(([, path]) => !existsSync(join(checkout, dirname(page), path)))
      .map(([, path]) => `${page}: ${path}`),
  );
  expect(broken).toEqual([]);
});
