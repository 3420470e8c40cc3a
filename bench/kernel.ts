/** Samples of the kernel's speed and size. They need `npm run build` and the tests' Python. */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { kernelSpec } from "../kernel/spec.js";
import { type Kernel, startKernel } from "../test/support/kernel.js";
import { emptyJupyterEnv, pythonPath } from "../test/support/python.js";
import { checkout, cliPath } from "../test/support/scratch.js";

const runProgram = promisify(execFile);

export interface Start {
  /** From launch to the reply to kernel_info. */
  readyMs: number;
  /** From launch to the reply to a first cell. */
  firstCellMs: number;
  /** Resident memory, child processes included, two seconds after that cell. */
  idleBytes: number;
}

type Peer = "cellwire" | "ipykernel" | "deno";

async function withKernel<T>(measure: (kernel: Kernel) => Promise<T>): Promise<T> {
  const kernel = await startKernel();
  try {
    return await measure(kernel);
  } finally {
    await kernel.stop();
    rmSync(kernel.folder, { recursive: true, force: true });
  }
}

async function printed(kernel: Kernel, code: string): Promise<string> {
  const { stdout, error } = await kernel.execute(code);
  assert.equal(error?.evalue, undefined);
  // The driver keeps every message, which would slow a long run.
  kernel.messages.length = 0;
  return stdout;
}

/** Starts the three kernels in turn. `deno` is the path of the program itself, not of npm's launcher. */
export async function kernelStarts(deno: string, rounds = 10): Promise<Record<Peer, Start[]>> {
  const kernels: Record<Peer, string[]> = {
    cellwire: kernelSpec(cliPath).argv,
    ipykernel: [pythonPath(), "-m", "ipykernel_launcher", "-f", "{connection_file}"],
    deno: [deno, "jupyter", "--kernel", "--conn", "{connection_file}"],
  };
  const script = join(checkout, "bench", "kernel_startup.py");
  const args = [script, JSON.stringify(kernels), String(rounds + 1)];
  // Where a proxy has set NODE_EXTRA_CA_CERTS, Node 20 reads all certificates before it runs any code.
  const env = { ...emptyJupyterEnv(), DENO_NO_UPDATE_CHECK: "1", NODE_EXTRA_CA_CERTS: undefined };
  const { stdout } = await runProgram(pythonPath(), args, { env });
  const starts: Record<Peer, Start[]> = { cellwire: [], ipykernel: [], deno: [] };
  // The first round fills the disk cache.
  for (const line of stdout.trim().split("\n").slice(Object.keys(kernels).length)) {
    const { name, ...start } = JSON.parse(line);
    starts[name as Peer].push(start);
  }
  return starts;
}

/** Milliseconds for each completion once the language service has loaded. No two ask the same. */
export function warmCompletions(count = 60): Promise<number[]> {
  const questions = [
    ["app.", "post"],
    ['app.get("/", (c) => c.req.', "query"],
    ['swap("#a", "", { ', "style"],
    ["rows[0].", "price"],
    ["ro", "rows"],
  ] as const;
  return withKernel(async (kernel) => {
    await printed(kernel, 'import { app, swap } from "cellwire"; const rows = [{ price: 1 }]');
    await kernel.request("inspect_request", { code: "app" });
    const samples: number[] = [];
    for (let turn = 0; turn < count + questions.length; turn++) {
      const [text, wanted] = questions[turn % questions.length] ?? questions[0];
      const code = `const turn = ${turn};\n${text}`;
      const started = performance.now();
      const { matches } = await kernel.request("complete_request", {
        code,
        cursor_pos: code.length,
      });
      samples.push(performance.now() - started);
      assert.ok(matches.includes(wanted), `${text} did not offer ${wanted}`);
    }
    return samples.slice(questions.length);
  });
}

const LOOP = `const began = performance.now();
let sum = 0;
for (let i = 0; i < 2e8; i++) sum += Math.sqrt(i) * 0.5;
console.log(JSON.stringify([performance.now() - began, sum]));`;

/** Milliseconds for one numeric loop, as a cell and as a module in plain Node, in turn. */
export function numericLoops(rounds = 10): Promise<{ cellwire: number[]; node: number[] }> {
  return withKernel(async (kernel) => {
    const samples = { cellwire: [] as number[], node: [] as number[] };
    for (let round = 0; round < rounds; round++) {
      const inCell = JSON.parse(await printed(kernel, LOOP));
      const { stdout } = await runProgram(process.execPath, ["--input-type=module", "-e", LOOP]);
      const inNode = JSON.parse(stdout);
      assert.equal(inCell[1], inNode[1]);
      samples.cellwire.push(inCell[0]);
      samples.node.push(inNode[0]);
    }
    return samples;
  });
}

export interface MemorySample {
  cells: number;
  heapBytes: number;
  residentBytes: number;
}

const MEMORY = `require("node:v8").setFlagsFromString("--expose-gc");
require("node:vm").runInNewContext("gc")();
console.log(JSON.stringify(process.memoryUsage()));`;

/** The kernel's memory after a garbage collection, every `step` cells. No two cells are alike. */
export function memoryOverCells(total = 10_000, step = 1000): Promise<MemorySample[]> {
  return withKernel(async (kernel) => {
    const samples: MemorySample[] = [];
    for (let cells = 0; cells <= total; cells++) {
      const cell = `const data: number[] = Array(1000).fill(${cells});
        function last() { return data[999] }
        console.log(last()); data.length`;
      assert.equal(Number(await printed(kernel, cell)), cells);
      if (cells % step !== 0) continue;
      const { heapUsed, rss } = JSON.parse(await printed(kernel, MEMORY));
      samples.push({ cells, heapBytes: heapUsed, residentBytes: rss });
    }
    return samples;
  });
}
