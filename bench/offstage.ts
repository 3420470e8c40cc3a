/** The figures that need no browser. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkout } from "../test/support/scratch.js";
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

export async function startup(): Promise<Findings> {
  const starts = await kernelStarts(deno, 6);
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
      atMost(0.5, ...ratio(ready, "ipykernel")),
      atMost(1, ...ratio(ready, "Deno")),
      atMost(0.5, ...ratio(idle, "Deno")),
    ],
  };
}

export async function completion(): Promise<Findings> {
  const found = measurement("A warm completion", "ms", { Cellwire: [await warmCompletions()] });
  const slow = found.contenders.Cellwire?.p95 ?? Number.NaN;
  return { measurements: [found], targets: [atMost(100, `${found.work}, p95`, slow, "ms")] };
}

export async function loop(): Promise<Findings> {
  const { cellwire, node } = await numericLoops();
  const runs = { Cellwire: singles(cellwire), Node: singles(node) };
  const found = measurement("A tight numeric loop", "ms", runs);
  return { measurements: [found], targets: [atMost(1.1, ...ratio(found, "Node"))] };
}

export async function cells(): Promise<Findings> {
  const samples = await memoryOverCells();
  const after = (count: number): number[][] => [
    samples.filter(({ cells }) => cells === count).map(({ heapBytes }) => heapBytes / 1e6),
  ];
  const runs = { "after 5,000 cells": after(5000), "after 10,000": after(10_000) };
  const found = measurement("The kernel's heap over cells", "MB", runs);
  const growth = ratio(found, "after 5,000 cells", "after 10,000");
  return { measurements: [found], targets: [atMost(1.1, ...growth)] };
}

export async function scraps(): Promise<Findings> {
  const { cellwire, scrapbook } = await manyNotebooks({ python, root: checkout, rounds: 3 });
  const found = measurement("The scraps of 1,000 notebooks", "ms", {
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
  return { measurements: [], targets: [atMost(60, "The browser bundle, gzipped", size, "kB")] };
}
