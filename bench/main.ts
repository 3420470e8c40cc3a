import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, type } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { checkout } from "../test/support/scratch.js";
import { chart } from "./chart.js";
import { clicks, crowdedClicks, drag } from "./interaction.js";
import { requests, upload } from "./memory.js";
import { bundle, cells, completion, loop, scraps, startup } from "./offstage.js";
import { python, versions } from "./peers.js";
import { figureTable, targetTable } from "./report.js";
import type { Findings, Results } from "./results.js";
import { changes, reloads, sliders } from "./scale.js";
import { closeStage } from "./stage.js";

const BENCHMARKS: Record<string, () => Promise<Findings>> = {
  clicks,
  drag,
  sliders,
  reload: reloads,
  changes,
  crowd: crowdedClicks,
  requests,
  upload,
  startup,
  completion,
  loop,
  cells,
  scraps,
  bundle,
};

const USAGE = `Usage: npm run bench -- [--json] [--write] [name ...]
  --json   print every sample as JSON, in place of the tables
  --write  put the results of a whole run in docs/performance.md and its chart
  Names: ${Object.keys(BENCHMARKS).join(" ")}`;

function readArguments(): { names: string[]; json?: boolean; write?: boolean } {
  try {
    const options = { json: { type: "boolean" }, write: { type: "boolean" } } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
    if (unknown !== undefined) throw new Error(`There is no benchmark named "${unknown}".`);
    if (values.write && positionals.length > 0) throw new Error("--write needs a whole run.");
    return { ...values, names: positionals.length > 0 ? positionals : Object.keys(BENCHMARKS) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

async function run(names: string[]): Promise<Results> {
  const found: Findings[] = [];
  for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
    if (!names.includes(name)) continue;
    const began = performance.now();
    try {
      found.push(await benchmark());
      console.error(`${name}: ${Math.round((performance.now() - began) / 1000)} s`);
    } catch (error) {
      console.error(`${name} failed:`, error);
      process.exitCode = 1;
    }
  }
  const browser = await closeStage();
  return {
    machine: `${type()} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`,
    versions: { ...(browser && { Chromium: browser }), ...versions() },
    seconds: performance.now() / 1000,
    measurements: found.flatMap(({ measurements }) => measurements),
    targets: found.flatMap(({ targets }) => targets),
  };
}

function writeManual(results: Results): void {
  const page = join(checkout, "docs", "performance.md");
  const tables = { targets: targetTable(results), figures: figureTable(results) };
  const text = readFileSync(page, "utf8").replace(
    /<!-- (targets|figures) -->.*?<!-- end -->/gs,
    (_, name: keyof typeof tables) => `<!-- ${name} -->\n\n${tables[name]}\n\n<!-- end -->`,
  );
  writeFileSync(page, text);
  writeFileSync(join(checkout, "docs", "performance.svg"), chart(results.measurements));
}

const { names, json, write } = readArguments();
const scratch = mkdtempSync(join(tmpdir(), "cellwire-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
Object.assign(process.env, { CELLWIRE_TEST_SCRATCH: scratch, CELLWIRE_TEST_PYTHON: python });

const results = await run(names);
console.log(json ? JSON.stringify(results) : `${figureTable(results)}\n\n${targetTable(results)}`);
if (write && !process.exitCode) writeManual(results);
