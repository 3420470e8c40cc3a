import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, type } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { countsOf, type Size } from "./counts.js";
import { writeManual } from "./manual.js";
import { PARTS, peersOf } from "./parts.js";
import { python, versions } from "./peers.js";
import { figureTable, targetTable } from "./report.js";
import { folderOf, forget, load, save } from "./saved.js";
import { browserVersion, closeStage } from "./stage.js";

const USAGE = `Usage: npm run bench -- [options] [name ...]
  --quick      tiny counts, to see that a part works
  --lean       leave out the contenders that no target needs
  --minutes N  start no part after N minutes
  --saved      run nothing, and use the results that were saved last
  --json       print every sample as JSON, in place of the tables
  --write      put all saved results in docs/performance.md and its chart
  Names: ${Object.keys(PARTS).join(" ")}
  "serve" stands for all that begin with it.`;

interface Plan {
  names: string[];
  size: Size;
  minutes: number;
  lean?: boolean;
  saved?: boolean;
  json?: boolean;
  write?: boolean;
}

function readArguments(): Plan {
  try {
    const flag = { type: "boolean" } as const;
    const flags = { quick: flag, lean: flag, saved: flag, json: flag, write: flag };
    const options = { ...flags, minutes: { type: "string" } } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const serving = Object.keys(PARTS).filter((name) => peersOf(name) === "serving");
    const names = positionals.flatMap((name) => (name === "serve" ? serving : name));
    const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
    if (unknown !== undefined) throw new Error(`There is no benchmark named "${unknown}".`);
    if (values.quick && values.write) throw new Error("--quick gives no figures to --write.");
    const minutes = Number(values.minutes ?? Number.POSITIVE_INFINITY);
    if (!(minutes > 0)) throw new Error(`--minutes must be above 0, not "${values.minutes}".`);
    const size = values.quick ? "quick" : "standard";
    return { ...values, size, minutes, names: names.length > 0 ? names : Object.keys(PARTS) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

function setUp(names: string[]): void {
  const setup = fileURLToPath(new URL("setup.js", import.meta.url));
  const needed = new Set(names.map(peersOf));
  if (spawnSync(process.execPath, [setup, ...needed], { stdio: [0, 2, 2] }).status !== 0)
    process.exit(1);
  const scratch = mkdtempSync(join(tmpdir(), "cellwire-bench-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  // The servers are stopped on "exit", which a signal alone would skip.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
  Object.assign(process.env, { CELLWIRE_TEST_SCRATCH: scratch, CELLWIRE_TEST_PYTHON: python });
}

async function run({ names, size, minutes, lean }: Plan): Promise<void> {
  setUp(names);
  const folder = folderOf(size);
  const stamp = {
    run: new Date().toISOString(),
    machine: `${type()} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`,
  };
  const software = Object.assign({}, ...[...new Set(names.map(peersOf))].map(versions));
  const deadline = performance.now() + minutes * 60_000;
  // An older result must not stand in for a part that fails.
  for (const name of names) forget(folder, name);
  for (const name of names) {
    if (peersOf(name) === "serving") await closeStage();
    const began = performance.now();
    if (began > deadline) break;
    try {
      const found = await PARTS[name](countsOf(size, !lean));
      const seconds = (performance.now() - began) / 1000;
      const Chromium = found.browser ?? (await browserVersion());
      save(folder, name, { ...found, ...stamp, seconds, versions: { Chromium, ...software } });
      console.error(`${name}: ${Math.round(seconds)} s`);
    } catch (error) {
      console.error(`${name} failed:`, error);
    }
  }
  await closeStage();
}

const plan = readArguments();
if (!plan.saved) await run(plan);
const folder = folderOf(plan.size);
const results = load(folder, plan.names);
if (results.runs === 0) {
  console.error(`There are no results for these parts in ${folder}.`);
  process.exit(1);
}
console.log(
  plan.json ? JSON.stringify(results) : `${figureTable(results)}\n\n${targetTable(results)}`,
);
if (plan.write) writeManual(load(folder, Object.keys(PARTS)));
if (results.absent.length > 0) process.exitCode = 1;
