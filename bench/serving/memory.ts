/** What visitors cost while they stay, and after they have left. */
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { servingPython } from "../peers.js";
import { atMost, type Findings, measurement, medianOf, type Runs, ratio } from "../results.js";
import { KEEP_SECONDS, NAMES, type Served, withServer } from "./apps.js";
import { arrive, inTurns } from "./arrivals.js";
import type { Scale } from "./scale.js";
import { PATIENCE_MS, Visitor } from "./visitor.js";

const SETTLE_MS = 2000;
const HEAP_MS = 30_000;
/** Pages that kernels share count once: where it can, this takes the proportional set size. */
const TREE_BYTES = `import psutil, sys
server = psutil.Process(int(sys.argv[1]))
sizes = [one.memory_full_info() for one in [server, *server.children(recursive=True)]]
print(sum(getattr(size, "pss", size.uss) for size in sizes))`;

function residentMegabytes({ pid }: Served): number {
  return Number(execFileSync(servingPython, ["-c", TREE_BYTES, String(pid)])) / 1e6;
}

/** After a garbage collection. */
async function heapMegabytes({ pid, log }: Served): Promise<number> {
  const latest = (): string | undefined =>
    log()
      .match(/^heap .*$/gm)
      ?.at(-1);
  const earlier = latest();
  process.kill(pid, "SIGUSR2");
  for (const deadline = performance.now() + HEAP_MS; latest() === earlier; await sleep(20)) {
    if (performance.now() > deadline) throw new Error("The server did not report its heap.");
  }
  return Number(latest()?.split(" ")[1]) / 1e6;
}

async function allFreed({ url }: Served): Promise<void> {
  const signal = AbortSignal.timeout(KEEP_SECONDS * 1000 + PATIENCE_MS);
  for (;;) {
    const health = await fetch(`${url}/healthz`, { signal });
    const { connected, away, expected } = (await health.json()) as Record<string, number>;
    if (connected + away + expected === 0) return;
    await sleep(100);
  }
}

export async function idleVisitors({ idle, kernels }: Scale): Promise<Findings> {
  const runs: Runs = {};
  for (const name of NAMES) {
    const count = name === "Voilà" ? kernels : idle;
    runs[name] = await withServer(name, async (served) => {
      const leavings: (() => void)[] = [];
      const sizeAfter = async (more: number): Promise<number> => {
        await inTurns(more, 1, async () => void leavings.push(await arrive[name](served.url)));
        await sleep(SETTLE_MS);
        return residentMegabytes(served);
      };
      try {
        // The first few pay for imports and caches.
        const before = await sizeAfter(Math.ceil(count / 10));
        return [[(((await sizeAfter(count)) - before) / count) * 1000]];
      } finally {
        for (const leave of leavings) leave();
      }
    });
  }
  const found = measurement("Memory for each idle visitor", "kB", runs);
  return { measurements: [found], targets: [atMost(1, ...ratio(found, "marimo"))] };
}

export function passingVisitors({ passers }: Scale): Promise<Findings> {
  return withServer("Cellwire", async (served) => {
    const heaps: Runs = {};
    const sizes: Runs = {};
    let passed = 0;
    for (const total of [passers / 5, passers]) {
      await inTurns(total - passed, 8, async () => {
        const visitor = await Visitor.arrive(served.url);
        await visitor.enter(1);
        visitor.leave();
      });
      passed = total;
      await allFreed(served);
      await sleep(SETTLE_MS);
      const name = `after ${total.toLocaleString("en")}`;
      heaps[name] = [[await heapMegabytes(served)]];
      sizes[name] = [[residentMegabytes(served)]];
    }
    const heap = measurement("The server's heap as visitors come and go", "MB", heaps);
    const size = measurement("Its resident memory", "MB", sizes);
    const [early, late] = Object.keys(heaps);
    const growth = medianOf(heap, late) / medianOf(heap, early);
    return {
      measurements: [heap, size],
      targets: [atMost(1.1, `${heap.work} (${late})`, growth, `× ${early}`)],
    };
  });
}
