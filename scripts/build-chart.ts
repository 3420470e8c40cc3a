import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";

/** Vega's browser build serves the kernel too: the other would load `canvas`, and read files. */
const SHARED = {
  bundle: true,
  minify: true,
  metafile: true,
  platform: "browser",
  logLevel: "warning",
} satisfies BuildOptions;

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  const text = file ? readFileSync(`${folder}/${file}`, "utf8") : `Licence: ${license}`;
  return `${name} ${version}\n\n${text.trim()}\n`;
}

/** Vega is bundled, so users install none of its packages. Their licences ship beside it. */
export async function buildChart(): Promise<void> {
  const banner = {
    js: "/*! Includes Vega and D3. Their licences are in cellwire/dist/chart-licenses.txt */",
  };
  const results = await Promise.all([
    build({
      ...SHARED,
      banner,
      entryPoints: ["js/chart/main.ts"],
      outfile: "dist/browser/chart.js",
      format: "esm",
      target: "es2022",
    }),
    build({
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
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  writeFileSync(
    "dist/chart-licenses.txt",
    [...folders]
      .sort()
      .map(noticeOf)
      .join(`\n${"-".repeat(72)}\n\n`),
  );
}
