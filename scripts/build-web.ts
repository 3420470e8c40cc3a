import { readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { STYLES } from "../js/outputs/styles.js";
import type { Bundler } from "./bundler.js";
import { factories } from "./factories.js";

/** The scripts and style sheets of a notebook that is shown as a web page. */
export async function buildWeb(bundler: Bundler): Promise<void> {
  const scripts = { minify: true, outdir: "dist/browser/web", target: "es2022" };
  await Promise.all([
    bundler.build({
      ...scripts,
      entryPoints: ["js/frontends/web/main.ts"],
      format: "esm",
      plugins: [factories()],
    }),
    bundler.build({ ...scripts, entryPoints: ["js/frontends/web/early.ts"], format: "iife" }),
    bundler.build({
      minify: true,
      entryPoints: ["standalone/page/page.css"],
      outdir: "dist/browser",
    }),
  ]);
  // Compressed here, where there is time for the highest setting.
  const main = `${scripts.outdir}/main.js`;
  writeFileSync(`${main}.br`, brotliCompressSync(readFileSync(main)));
  writeFileSync(`${main}.gzip`, gzipSync(readFileSync(main), { level: 9 }));
  // The runtime's own sheet, which a page needs before the runtime is there.
  writeFileSync("dist/browser/outputs.css", STYLES);
}
