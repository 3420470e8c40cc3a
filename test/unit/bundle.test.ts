import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";

test("all that a browser loads for any output is at most 60 kB gzipped", () => {
  const size = (name) => gzipSync(readFileSync(`dist/browser/${name}.js`), { level: 9 }).length;
  expect(size("loader") + size("runtime")).toBeLessThanOrEqual(60_000);
});

const inExtension = (name) => strFromU8(unzipSync(readFileSync("dist/cellwire.vsix"))[name]);

test.each([
  [
    "package",
    readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8"),
    ["htmx.org", "xhook", "vega-lite", "vega-view", "d3-scale", "delaunator"],
  ],
  [
    "extension",
    inExtension("extension/THIRD-PARTY-NOTICES.txt"),
    ["@lezer/javascript", "@lezer/lr", "@lezer/common"],
  ],
])("the %s has the licences of what it bundles", (_, notices, names) => {
  for (const name of names) {
    const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
    const licence = readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim();
    expect(notices).toContain(`\n${name} ${version}\n\n${licence}`);
  }
  expect(notices).not.toMatch(/^(zeromq|vitest) \d/m);
});
