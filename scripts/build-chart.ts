import type { BuildOptions } from "esbuild";
import type { Bundler } from "./bundler.js";

/** Vega's browser build serves the kernel too: the other would load `canvas`, and read files. */
const SHARED = {
  minify: true,
  platform: "browser",
} satisfies BuildOptions;

/** Vega is bundled, so users install none of its packages. */
export async function buildChart(bundler: Bundler): Promise<void> {
  const banner = {
    js: "/*! Includes Vega and D3. Their licences are in cellwire/dist/THIRD-PARTY-NOTICES.txt */",
  };
  await Promise.all([
    bundler.build({
      ...SHARED,
      banner,
      entryPoints: ["js/chart/main.ts"],
      outfile: "dist/browser/chart.js",
      format: "esm",
      target: "es2022",
    }),
    bundler.build({
      ...SHARED,
      banner,
      entryPoints: ["ui/chart/vega/index.ts"],
      outfile: "dist/chart-vega.cjs",
      format: "cjs",
      target: "node20",
      // A cell may have set these to a simulated DOM.
      define: { document: "undefined", window: "undefined" },
    }),
  ]);
}
