import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import { buildChart } from "./build-chart.js";
import { buildExtension } from "./build-vscode.js";
import { buildWeb } from "./build-web.js";
import { Bundler } from "./bundler.js";
import { factories } from "./factories.js";

/** Files that Node loads by name. They share chunks, so a kernel and its cells see one library. */
function entryPoints(): Record<string, string> {
  const entries: Record<string, string> = {
    cli: "cli/main.ts",
    start: "cli/start.ts",
    runner: "standalone/run/runner.ts",
    engine: "standalone/engine/index.ts",
    "engine-watchdog": "standalone/engine/watchdog-thread.ts",
  };
  for (const file of readdirSync("api")) entries[parse(file).name] = `api/${file}`;
  for (const file of existsSync("kernel/entries") ? readdirSync("kernel/entries") : []) {
    if (file !== "sockets.ts") entries[`kernel-${parse(file).name}`] = `kernel/entries/${file}`;
  }
  return entries;
}

rmSync("dist", { recursive: true, force: true });
const bundler = new Bundler();
await bundler.build({
  entryPoints: entryPoints(),
  outdir: "dist",
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
});
// Jupyter waits for the socket thread, which starts sooner without Node's loader for ES modules.
await bundler.build({
  entryPoints: ["kernel/entries/sockets.ts"],
  outfile: "dist/kernel-sockets.cjs",
  packages: "external",
  platform: "node",
  target: "node20",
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
