/** The figures that need no browser. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkout } from "../test/support/scratch.js";
import type { Counts } from "./counts.js";
import { kernelStarts, memoryOverCells, numericLoops, warmCompletions } from "./kernel.js";
import { deno, python } from "./peers.js";
import {
  atLeast,
  atMost,
  type Findings,
  measurement,
  medianOf,
  ratio,
  singles,
} from "./results.js";
import { manyNotebooks } from "./scraps.js";

export async function startup({ rounds }: Counts): Promise<Findings> {
  const starts = await kernelStarts(deno, rounds);
  const runsOf = (field: "readyMs" | "firstCellMs" | "idleBytes", scale = 1) => ({
    Cellwire: singles(starts.cellwire.map((start) => start[field] * scale)),
    ipykernel: singles(starts.ipykernel.map((start) => start[field] * scale)),
    Deno: singles(starts.deno.map((start) => start[field] * scale)),
  });
  const ready = measurement("Kernel ready", "ms", runsOf("readyMs"));
  const firstCell = measurement("From launch to a first cell's reply", "ms", runsOf("firstCellMs"));
  const idle = measurement("Idle kernel memory", "MB", runsOf("idleBytes", 1e-6));
  return {
    measurements: [ready, firstCell, idle],
    targets: [
      atMost(1, ...ratio(firstCell, "Deno")),
      atMost(0.5, ...ratio(ready, "ipykernel")),
      atMost(1, ...ratio(ready, "Deno")),
      atMost(0.5, ...ratio(idle, "Deno")),
    ],
  };
}

export async function completion({ completions }: Counts): Promise<Findings> {
  const found = measurement("A warm completion", "ms", {
    Cellwire: [await warmCompletions(completions)],
  });
  const slow = found.contenders.Cellwire?.p95 ?? Number.NaN;
  return { measurements: [found], targets: [atMost(100, `${found.work}, p95`, slow, "ms")] };
}

export async function loop({ rounds }: Counts): Promise<Findings> {
  const { cellwire, node } = await numericLoops(rounds);
  const runs = { Cellwire: singles(cellwire), Node: singles(node) };
  const found = measurement("A tight numeric loop", "ms", runs);
  return { measurements: [found], targets: [atMost(1.1, ...ratio(found, "Node"))] };
}

export async function cells({ cells: total }: Counts): Promise<Findings> {
  const samples = await memoryOverCells(total, total / 10);
  const after = (count: number): number[][] => [
    samples.filter(({ cells }) => cells === count).map(({ heapBytes }) => heapBytes / 1e6),
  ];
  const [early, late] = [total / 2, total].map(
    (count) => `after ${count.toLocaleString("en")} cells`,
  );
  const runs = { [early]: after(total / 2), [late]: after(total) };
  const found = measurement("The kernel's heap over cells", "MB", runs);
  const growth = ratio(found, early, late);
  return { measurements: [found], targets: [atMost(1.1, ...growth)] };
}

export async function scraps({ notebooks, longRounds: rounds }: Counts): Promise<Findings> {
  const { cellwire, scrapbook } = await manyNotebooks(
    { python, root: checkout, rounds },
    notebooks,
  );
  const found = measurement(`The scraps of ${notebooks.toLocaleString("en")} notebooks`, "ms", {
    Cellwire: singles(cellwire.map(({ milliseconds }) => milliseconds)),
    scrapbook: singles(scrapbook.map(({ milliseconds }) => milliseconds)),
  });
  const speed = medianOf(found, "scrapbook") / medianOf(found, "Cellwire");
  return { measurements: [found], targets: [atLeast(5, found.work, speed, "× scrapbook's speed")] };
}

export async function bundle(): Promise<Findings> {
  const sizeOf = (name: string): number =>
    gzipSync(readFileSync(join(checkout, "dist/browser", name)), { level: 9 }).length;
  const size = (sizeOf("loader.js") + sizeOf("runtime.js")) / 1000;
  const found = measurement("The browser bundle, gzipped", "kB", { Cellwire: [[size]] });
  return { measurements: [found], targets: [atMost(60, found.work, size, "kB")] };
}
