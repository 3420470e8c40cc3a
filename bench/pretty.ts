/** `pretty` beside `util.inspect`, with both told to print everything. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { checkout } from "../test/support/scratch.js";
import type { Counts } from "./counts.js";
import { atMost, type Findings, interleave, measurement, ratio } from "./results.js";

const ALL = Number.POSITIVE_INFINITY;
const WARM_ROUNDS = 10;

function record(id: number): object {
  const when = new Date(id * 86_400_000);
  return {
    id,
    name: `leaf ${id}`,
    price: id / 7,
    tags: ["a", "b"],
    when,
    stock: new Map([[1, 2]]),
  };
}

function tree(depth: number): object {
  return depth === 0 ? { name: "leaf" } : { depth, left: tree(depth - 1), right: tree(depth - 1) };
}

export async function prettyPrinting({ rounds }: Counts): Promise<Findings> {
  const { pretty } = await import(pathToFileURL(join(checkout, "dist/pretty.js")).href);
  const printers: Record<string, (value: unknown) => string> = {
    Cellwire: (value) => pretty(value, { maxItems: ALL }),
    "util.inspect": (value) => inspect(value, { depth: ALL, maxArrayLength: ALL }),
  };
  const records = Array.from({ length: 1024 }, (_, id) => record(id));
  // Each has 1,024 leaves.
  const workloads = {
    "a list of 1,024 records": [records],
    "1,024 records, one by one": records,
    "a tree of 1,024 leaves": [tree(10)],
  };
  const found: Findings = { measurements: [], targets: [] };
  for (const [name, values] of Object.entries(workloads)) {
    const time = async (print: (value: unknown) => string): Promise<number> => {
      const start = performance.now();
      const texts = values.map((value) => print(value));
      const milliseconds = performance.now() - start;
      assert.equal(texts.join("").match(/leaf/g)?.length, 1024);
      return milliseconds;
    };
    await interleave(printers, WARM_ROUNDS, time);
    const one = measurement(`pretty: ${name}`, "ms", await interleave(printers, 5 * rounds, time));
    found.measurements.push(one);
    found.targets.push(atMost(2, ...ratio(one, "util.inspect")));
  }
  return found;
}
