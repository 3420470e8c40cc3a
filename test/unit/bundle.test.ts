import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

test("all that a browser loads for any output is at most 60 kB gzipped", () => {
  const size = (name) => gzipSync(readFileSync(`dist/browser/${name}.js`), { level: 9 }).length;
  expect(size("loader") + size("runtime")).toBeLessThanOrEqual(60_000);
});
