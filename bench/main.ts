import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, type } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { checkout } from "../test/support/scratch.js";
import { chart } from "./chart.js";
import { clicks, crowdedClicks, drag } from "./interaction.js";
import { requests, upload } from "./memory.js";
import { bundle, cells, completion, loop, scraps, startup } from "./offstage.js";
import { type Peers, python, versions } from "./peers.js";
import { figureTable, targetTable } from "./report.js";
import type { Findings, Results } from "./results.js";
import { changes, reloads, sliders } from "./scale.js";
import { crowd } from "./serving/crowd.js";
import { idleVisitors, passingVisitors } from "./serving/memory.js";
import { type Scale, scaleOf } from "./serving/scale.js";
import { visits } from "./serving/visits.js";
import { closeStage } from "./stage.js";

type Benchmark = (scale: Scale) => Promise<Findings>;

const SERVING: Record<string, Benchmark> = {
  "serve-visit": visits,
  "serve-idle": idleVisitors,
  "serve-churn": passingVisitors,
  "serve-load": crowd,
};

const BENCHMARKS: Record<string, Benchmark> = {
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
  ...SERVING,
};

const USAGE = `Usage: npm run bench -- [--json] [--write] [--quick] [name ...]
  --json   print every sample as JSON, in place of the tables
  --write  put the results of a whole run in docs/performance.md and its chart
  --quick  run the serve benchmarks with small counts, to see that they work
  Names: ${Object.keys(BENCHMARKS).join(" ")}
  "serve" stands for all that begin with it.`;

function readArguments(): { names: string[]; json?: boolean; write?: boolean; quick?: boolean } {
  try {
    const flag = { type: "boolean" } as const;
    const options = { json: flag, write: flag, quick: flag };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const names = positionals.flatMap((name) => (name === "serve" ? Object.keys(SERVING) : name));
    const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
    if (unknown !== undefined) throw new Error(`There is no benchmark named "${unknown}".`);
    if (values.write && (values.quick || positionals.some((name) => name !== "serve"))) {
      throw new Error('--write needs a whole run, of everything or of "serve".');
    }
    return { ...values, names: names.length > 0 ? names : Object.keys(BENCHMARKS) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

function peersOf(name: string): Peers {
  return name in SERVING ? "serving" : "notebook";
}

async function run(peers: Peers, names: string[], scale: Scale): Promise<Results> {
  const found: Findings[] = [];
  const start = performance.now();
  for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
    if (!names.includes(name) || peersOf(name) !== peers) continue;
    const began = performance.now();
    try {
      found.push(await benchmark(scale));
      console.error(`${name}: ${Math.round((performance.now() - began) / 1000)} s`);
    } catch (error) {
      console.error(`${name} failed:`, error);
      process.exitCode = 1;
    }
  }
  const browser = (await closeStage()) ?? found.find((one) => one.browser)?.browser;
  return {
    machine: `${type()} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`,
    versions: { ...(browser && { Chromium: browser }), ...versions(peers) },
    seconds: (performance.now() - start) / 1000,
    measurements: found.flatMap(({ measurements }) => measurements),
    targets: found.flatMap(({ targets }) => targets),
  };
}

function writeManual(peers: Peers, results: Results): void {
  const page = join(checkout, "docs", "performance.md");
  const prefix = peers === "serving" ? "serving-" : "";
  const tables = { targets: targetTable(results), figures: figureTable(results) };
  const text = readFileSync(page, "utf8").replace(
    new RegExp(`<!-- ${prefix}(targets|figures) -->.*?<!-- end -->`, "gs"),
    (_, name: keyof typeof tables) =>
      `<!-- ${prefix}${name} -->\n\n${tables[name]}\n\n<!-- end -->`,
  );
  writeFileSync(page, text);
  if (prefix) return;
  writeFileSync(join(checkout, "docs", "performance.svg"), chart(results.measurements));
}

/** Of a run with both kinds of peers. */
function joined(all: Results[]): Results {
  return all.reduce((a, b) => ({
    machine: a.machine,
    versions: { ...a.versions, ...b.versions },
    seconds: a.seconds + b.seconds,
    measurements: [...a.measurements, ...b.measurements],
    targets: [...a.targets, ...b.targets],
  }));
}

const { names, json, write, quick = false } = readArguments();
const needed = (["notebook", "serving"] as const).filter((peers) =>
  names.map(peersOf).includes(peers),
);
const setup = fileURLToPath(new URL("setup.js", import.meta.url));
if (spawnSync(process.execPath, [setup, ...needed], { stdio: [0, 2, 2] }).status !== 0)
  process.exit(1);
const scratch = mkdtempSync(join(tmpdir(), "cellwire-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
Object.assign(process.env, { CELLWIRE_TEST_SCRATCH: scratch, CELLWIRE_TEST_PYTHON: python });

const parts = new Map<Peers, Results>();
for (const peers of needed) parts.set(peers, await run(peers, names, scaleOf(quick)));
const results = joined([...parts.values()]);
console.log(json ? JSON.stringify(results) : `${figureTable(results)}\n\n${targetTable(results)}`);
if (write && !process.exitCode) for (const [peers, part] of parts) writeManual(peers, part);
