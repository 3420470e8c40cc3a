import { fileURLToPath } from "node:url";
import { transform } from "esbuild";
import { defineConfig, type Plugin, type TestProjectInlineConfiguration } from "vitest/config";
import { EXCEPTIONS } from "./test/browser/exceptions.js";
import type { FrontEndName } from "./test/support/front-end.js";

const dist = fileURLToPath(new URL("dist/", import.meta.url)).replaceAll("\\", "/");

/** Vite's own transform leaves standard decorators in place, and Node cannot run them. */
const typescript: Plugin = {
  name: "typescript-by-esbuild",
  enforce: "pre",
  async transform(source, id) {
    if (!/\.tsx?$/.test(id)) return;
    const { code, map } = await transform(source, {
      loader: id.endsWith("x") ? "tsx" : "ts",
      target: "node20",
      jsx: "automatic",
      jsxImportSource: "cellwire",
      sourcefile: id,
      sourcemap: "external",
    });
    return { code, map };
  },
};

/** Servers and browsers are slow to start, so in these the files of one worker share them. */
const SHARE_A_BROWSER = ["browser", "browser-long", "served", "vscode-shared"];

/** JupyterLab's slowest files. They are part of `npm run test:hosts`, so that `npm test` stays short. */
const LONG = [
  "controls-examples",
  "documents",
  "examples",
  "faults",
  "futures",
  "headless",
  "htmx-edits",
  "live-notebook",
  "logger",
  "patterns",
  "patterns-markup",
  "reruns",
].map((name) => `test/browser/${name}.test.ts`);

function project(
  name: string,
  seconds: number,
  pollSeconds: number,
  ...moreSetup: string[]
): TestProjectInlineConfiguration {
  return {
    extends: true,
    test: {
      name,
      include: [`test/${name}/**/*.test.{ts,tsx}`],
      globalSetup: name === "unit" ? moreSetup : ["test/support/global-setup.ts", ...moreSetup],
      isolate: !SHARE_A_BROWSER.includes(name),
      testTimeout: seconds * 1000,
      hookTimeout: seconds * 1000,
      expect: { poll: { timeout: pollSeconds * 1000, interval: 25 } },
    },
  };
}

function inJupyterLab(
  name: string,
  files: { include?: string[]; exclude?: string[] },
): TestProjectInlineConfiguration {
  return { extends: true, test: { ...project(name, 120, 20).test, ...files } };
}

/** The tests of test/browser/ again, in another front end. */
function sharedSuite(
  name: string,
  frontEnd: FrontEndName,
  ...moreSetup: string[]
): TestProjectInlineConfiguration {
  const { test } = project(name, 120, 20, ...moreSetup);
  return {
    extends: true,
    test: {
      ...test,
      include: ["test/browser/*.test.ts"],
      exclude: Object.keys(EXCEPTIONS[frontEnd].files).map((file) => `**/${file}.test.ts`),
      setupFiles: ["test/support/skip-exceptions.ts"],
      env: { CELLWIRE_TEST_FRONT_END: frontEnd },
    },
  };
}

export default defineConfig({
  plugins: [typescript],
  oxc: false,
  cacheDir: ".cache/vite",
  resolve: {
    alias: [
      { find: /^cellwire$/, replacement: `${dist}index.js` },
      { find: /^cellwire\/([\w-]+)$/, replacement: `${dist}$1.js` },
    ],
  },
  test: {
    maxWorkers: 2,
    // Node itself loads the build, as it does for users, so there is one copy of each chunk.
    server: { deps: { external: [/\/dist\/[^/]+\.js$/] } },
    chaiConfig: { truncateThreshold: 400 },
    projects: [
      project("unit", 30, 5, "test/support/build-drivers.ts"),
      project("kernel", 60, 20),
      inJupyterLab("browser", { exclude: LONG }),
      inJupyterLab("browser-long", { include: LONG }),
      sharedSuite("served", "served", "test/support/build-drivers.ts"),
      project("packages", 120, 20),
      project("cli", 120, 30),
      project("hosts", 120, 30),
      project("vscode", 120, 20, "test/vscode/global-setup.ts"),
      sharedSuite("vscode-shared", "vscode", "test/vscode/global-setup.ts"),
    ],
  },
});
