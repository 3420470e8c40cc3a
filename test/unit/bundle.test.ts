import { readFileSync } from "node:fs";
import { resolve } from "node:path";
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

test("exported classes keep their names, which errors and reprs show", async () => {
  const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports);
  const modules = paths
    .filter((path) => !path.endsWith(".json"))
    .map((path) => import(resolve("dist", path === "." ? "index.js" : `${path}.js`)));
  const classes = (await Promise.all(modules))
    .flatMap(Object.entries)
    .filter(([, value]) => typeof value === "function" && /^class\b/.test(String(value)));
  expect(classes.map(([name]) => name)).toContain("Play");
  expect(classes.map(([, { name }]) => name)).toEqual(classes.map(([name]) => name));
});
