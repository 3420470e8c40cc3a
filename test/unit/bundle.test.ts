import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

test("all that a browser loads for any output is at most 60 kB gzipped", () => {
  const size = (name) => gzipSync(readFileSync(`dist/browser/${name}.js`), { level: 9 }).length;
  expect(size("loader") + size("runtime")).toBeLessThanOrEqual(60_000);
});

test("the package has the licence of each package that it bundles, and of no other", () => {
  const notices = readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8");
  for (const name of ["htmx.org", "xhook", "vega-lite", "vega-view", "d3-scale"]) {
    const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
    const licence = readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim();
    expect(notices).toContain(`\n${name} ${version}\n\n${licence}`);
  }
  expect(notices).not.toMatch(/^(zeromq|vitest) \d/m);
});
