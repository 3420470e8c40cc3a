/** Bundles the product again with the two test drivers, since dist/ offers no way to add a cell. */
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join, parse } from "node:path";
import { build } from "esbuild";
import { checkout } from "./scratch.js";

function entriesIn(folder: string) {
  return readdirSync(join(checkout, folder)).map((file) => ({
    in: `${folder}/${file}`,
    out: parse(file).name,
  }));
}

export default async function setup() {
  if (process.env.CELLWIRE_TEST_DRIVERS) return;
  // Inside the checkout, where its dependencies are found.
  mkdirSync(join(checkout, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(checkout, ".cache", "drivers-"));
  const outdir = join(folder, "dist");
  await build({
    absWorkingDir: checkout,
    entryPoints: [
      { in: "test/support/served/launcher.ts", out: "launcher" },
      { in: "test/support/engine-driver.ts", out: "engine-driver" },
      { in: "standalone/engine/watchdog-thread.ts", out: "engine-watchdog" },
      ...entriesIn("api"),
      { in: "cells/modules/worker-setup.ts", out: "worker-setup" },
      { in: "cells/modules/hooks-thread.ts", out: "kernel-hooks" },
      { in: "cells/language/language-thread.ts", out: "kernel-language" },
    ],
    outdir,
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
  });
  const dist = join(checkout, "dist");
  symlinkSync(join(dist, "browser"), join(outdir, "browser"), "junction");
  for (const file of readdirSync(dist).filter((name) => name.endsWith(".cjs")))
    cpSync(join(dist, file), join(outdir, file));
  cpSync(join(checkout, "package.json"), join(folder, "package.json"));
  process.env.CELLWIRE_TEST_DRIVERS = outdir;
  return () => rmSync(folder, { recursive: true, force: true });
}
