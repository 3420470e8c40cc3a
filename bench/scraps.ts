/** Reading scraps, against Python's scrapbook. Each sample is a new process. Build first. */
import { deepStrictEqual } from "node:assert";
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

export interface Options {
  /** A Python with scrapbook, pandas and pyarrow. */
  python: string;
  /** The checkout. Default: the working folder. */
  root?: string;
  rounds?: number;
}

export interface Sample {
  /** From the call until every scrap is decoded. Start-up and imports are left out. */
  milliseconds: number;
  /** Processor time of all threads over the same span. A busy machine disturbs it less. */
  cpuMilliseconds: number;
  /** The process's peak resident memory. */
  peakBytes: number;
  /** The same after the imports, before reading. */
  startBytes: number;
}

export interface Comparison {
  fileBytes: number;
  cellwire: Sample[];
  scrapbook: Sample[];
}

interface Workload {
  notebooks: number;
  images: number;
  imageBytes: number;
}

// On Linux, maxRSS starts at the size of the parent process, and VmHWM does not.
const NODE_READS = `
import { existsSync, readFileSync } from "node:fs";
const peak = () => 1024 * (existsSync("/proc/self/status")
  ? /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1] : process.resourceUsage().maxRSS);
const { readNotebooks } = await import(process.argv[2]);
const startBytes = peak(), start = performance.now(), cpu = process.cpuUsage();
const { notebooks, problems } = await readNotebooks(process.argv[1]);
const { user, system } = process.cpuUsage(cpu), cpuMilliseconds = (user + system) / 1000;
const sample = { milliseconds: performance.now() - start, cpuMilliseconds, peakBytes: peak(), startBytes };
if (problems.length) throw new Error(problems[0].message);
const values = [...notebooks].map(([key, { scraps }]) => [key, [...scraps].map(([name, s]) => [name, s.data])]);
console.log(JSON.stringify({ sample, values }));
`;

const PYTHON_READS = `
import json, os, re, resource, sys, time, pandas, pyarrow.parquet, scrapbook
def peak():
    if not os.path.exists("/proc/self/status"): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
start_bytes, start, cpu = peak(), time.perf_counter(), time.process_time()
books = scrapbook.read_notebooks(sys.argv[1]).notebook_scraps
sample = {"milliseconds": 1000 * (time.perf_counter() - start), "cpuMilliseconds": 1000 * (time.process_time() - cpu),
          "peakBytes": peak(), "startBytes": start_bytes}
values = [[key, [[name, s.data] for name, s in scraps.items()]] for key, scraps in books.items()]
print(json.dumps({"sample": sample, "values": values}, default=lambda frame: frame.to_dict("records")))
`;

const PYTHON_TABLE = `
import base64, pandas
rows = [{"epoch": n, "loss": 1 / (n + 3), "phase": ["train", "test"][n % 2]} for n in range(50)]
print(base64.b64encode(pandas.DataFrame(rows).to_parquet()).decode(), end="")
`;

async function run(program: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { maxBuffer: 2 ** 30 })).stdout;
}

function scrapOutput(name: string, encoder: string, data: unknown): object {
  return {
    output_type: "display_data",
    data: { [`application/scrapbook.scrap.${encoder}+json`]: { name, data, encoder, version: 1 } },
    metadata: { scrapbook: { name, data: true, display: false } },
  };
}

/** A training run: ten cells of log, some plots, and four scraps, one of them a table. */
function notebookOf(number: number, table: string, images: string[]): string {
  const log = Array.from({ length: 10 }, (_, step) => `step ${step} of run ${number}: done\n`);
  const outputs = [
    ...Array.from({ length: 10 }, () => ({ output_type: "stream", name: "stdout", text: log })),
    ...images.map((png) => ({
      output_type: "display_data",
      data: { "image/png": png },
      metadata: {},
    })),
    scrapOutput("label", "text", `Zürich ${number}`),
    scrapOutput("score", "json", number / 1001),
    scrapOutput("settings", "json", { seed: number, layers: [64, 32], tuned: true }),
    scrapOutput("history", "pandas", table),
  ];
  const cells = outputs.map((output, index) => ({
    cell_type: "code",
    id: `cell-${index}`,
    execution_count: index + 1,
    metadata: { papermill: { duration: 0.5 } },
    source: ["result = step(data)\n", "report(result)"],
    outputs: [output],
  }));
  const metadata = { papermill: { parameters: { seed: number } } };
  return JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 5 }, null, 1);
}

async function compare(options: Options, workload: Workload): Promise<Comparison> {
  const { python, root = ".", rounds = 5 } = options;
  const library = pathToFileURL(resolve(root, "dist/scraps.js")).href;
  const folder = await mkdtemp(join(tmpdir(), "cellwire-bench-"));
  const result: Comparison = { fileBytes: 0, cellwire: [], scrapbook: [] };
  const readers = {
    cellwire: () => run(process.execPath, "--input-type=module", "-e", NODE_READS, folder, library),
    scrapbook: () => run(python, "-c", PYTHON_READS, folder),
  };
  try {
    const table = await run(python, "-c", PYTHON_TABLE);
    const image = randomBytes(workload.imageBytes * 0.75).toString("base64");
    for (let number = 0; number < workload.notebooks; number++) {
      const text = notebookOf(number, table, Array(workload.images).fill(image));
      result.fileBytes += Buffer.byteLength(text);
      await writeFile(join(folder, `run-${number}.ipynb`), text);
    }
    const order = ["cellwire", "scrapbook"] as (keyof typeof readers)[];
    for (let round = 0; round < rounds; round++, order.reverse()) {
      const found: unknown[][] = [];
      for (const reader of order) {
        const { sample, values } = JSON.parse(await readers[reader]());
        result[reader].push(sample);
        found.push(values);
      }
      deepStrictEqual(found[0]?.length, workload.notebooks);
      deepStrictEqual(found[0], found[1]);
    }
    return result;
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Notebooks of about 60 kB. The two readers take turns, and must give equal values. */
export function manyNotebooks(options: Options, notebooks = 1000): Promise<Comparison> {
  return compare(options, { notebooks, images: 1, imageBytes: 40_000 });
}

/** The same scraps in ten times the bytes. Set its peak memory beside that of `manyNotebooks`. */
export function manyHeavyNotebooks(options: Options): Promise<Comparison> {
  return compare(options, { notebooks: 1000, images: 6, imageBytes: 96_000 });
}

/** One notebook of 100 MB. */
export function largeNotebook(options: Options): Promise<Comparison> {
  return compare(options, { notebooks: 1, images: 200, imageBytes: 500_000 });
}
