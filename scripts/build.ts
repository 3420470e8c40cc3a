import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import type { BuildOptions } from "esbuild";
import { buildChart } from "./build-chart.js";
import { buildExtension } from "./build-vscode.js";
import { buildWeb } from "./build-web.js";
import { Bundler } from "./bundler.js";
import { factories } from "./factories.js";

const FOR_NODE: BuildOptions = {
  platform: "node",
  target: "node20",
  // What users do not install is bundled. Each module that Node must find delays a kernel's start.
  external: Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies),
};
const IN_CHUNKS: BuildOptions = { ...FOR_NODE, outdir: "dist", format: "esm", splitting: true };

/** Files that Node loads by name. They share chunks, so a kernel and its cells see one library. */
function entryPoints(): Record<string, string> {
  const entries: Record<string, string> = {
    cli: "cli/main.ts",
    start: "cli/start.ts",
    runner: "standalone/run/runner.ts",
    engine: "standalone/engine/index.ts",
  };
  for (const file of readdirSync("api")) entries[parse(file).name] = `api/${file}`;
  return entries;
}

rmSync("dist", { recursive: true, force: true });
const bundler = new Bundler();
await bundler.build({ ...IN_CHUNKS, entryPoints: entryPoints() });
// A thread shares no module with the main one, so common chunks would only cut those smaller.
await bundler.build({
  ...IN_CHUNKS,
  entryPoints: {
    "engine-watchdog": "standalone/engine/watchdog-thread.ts",
    "worker-setup": "cells/modules/worker-setup.ts",
    "kernel-hooks": "cells/modules/hooks-thread.ts",
    "kernel-language": "cells/language/language-thread.ts",
  },
  chunkNames: "thread-[name]-[hash]",
});
// Jupyter waits for the socket thread, which starts sooner without Node's loader for ES modules.
await bundler.build({
  ...FOR_NODE,
  entryPoints: ["kernel/socket-thread.ts"],
  outfile: "dist/kernel-sockets.cjs",
  define: { "import.meta.filename": "__filename" },
});
await bundler.build({
  entryPoints: {
    "add-manager": "js/frontends/jupyter/add-manager.ts",
    "live-notebook": "js/frontends/jupyter/live-notebook.ts",
    loader: "js/frontends/jupyter/loader.ts",
    runtime: "js/frontends/jupyter/main.ts",
    vscode: "js/frontends/vscode/main.ts",
    widgets: "js/widgets/widgets.ts",
  },
  outdir: "dist/browser",
  minify: true,
  format: "esm",
  target: "es2022",
  plugins: [factories()],
});
await buildWeb(bundler);
await buildChart(bundler);
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", bundler.notices());
await buildExtension();
