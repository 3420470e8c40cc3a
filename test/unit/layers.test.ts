import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkout, scratchFolder } from "../support/scratch.js";

const REFUSED = {
  "widget/bridge/to-ui.ts": "../../ui/a.js",
  "widget/protocol/to-bridge.ts": "../bridge/a.js",
  "display/to-widget.ts": "../widget/a.js",
  "cells/run/to-display.ts": "../../display/a.js",
  "js/link/to-bridge.ts": "../../widget/bridge/a.js",
  "js/to-host.ts": "../cells/host.js",
  "ui/to-standalone.ts": "../standalone/a.js",
  "cells/to-kernel.ts": "../kernel/a.js",
  "ui/to-compiler.ts": "../cells/transform/a.js",
};
const ALLOWED = {
  "ui/controls/to-widget.ts": "../../widget/bridge/a.js",
  "js/link/to-protocol.ts": "../../widget/protocol/a.js",
  "standalone/to-cells.ts": "../cells/run/a.js",
  "ui/to-host.ts": "../cells/host.js",
  "vscode/to-js.ts": "../js/a.js",
};

const CIRCLE = { "server/one.ts": "./other.js", "server/other.ts": "./one.js" };

test("the linter refuses imports that go the wrong way, or in a circle", () => {
  const folder = scratchFolder("layers");
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { vcs, ...config } = JSON.parse(readFileSync(join(checkout, "biome.json"), "utf8"));
  writeFileSync(join(folder, "biome.json"), JSON.stringify(config));
  writeFileSync(join(folder, "package.json"), "{}");
  for (const [file, source] of Object.entries({ ...REFUSED, ...ALLOWED, ...CIRCLE })) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), `import "${source}";\n`);
  }
  const biome = join(checkout, "node_modules/@biomejs/biome/bin/biome");
  const { stdout } = spawnSync(process.execPath, [biome, "lint", "--reporter=github"], {
    cwd: folder,
    encoding: "utf8",
  });
  const refused = [...stdout.matchAll(/title=\S+noRestrictedImports,file=([^,]+)/g)];
  expect(refused.map(([, file]) => file.replace(`${folder}/`, "")).sort()).toEqual(
    Object.keys(REFUSED).sort(),
  );
  expect(stdout.match(/noImportCycles,file=\S*server/g)).toHaveLength(2);
});
