/** Many visitors who each move their slider once a second. */
import { setTimeout as sleep } from "node:timers/promises";
import { atMost, type Findings, measurement, quantile } from "../results.js";
import { withServer } from "./apps.js";
import { inTurns } from "./arrivals.js";
import type { Scale } from "./scale.js";
import { Visitor } from "./visitor.js";

const WARM_UP_INPUTS = 300;
/** Each visitor enters values from a range of their own, so that a crossed answer shows. */
const RANGE = 500;

interface Outcome {
  samples: number[];
  lost: number;
  crossed: number;
}

/** Inputs come on a clock, spread evenly over each second, and none waits for the one before. */
async function drive(url: string, count: number, inputs: number): Promise<Outcome> {
  const visitors: Visitor[] = [];
  try {
    await inTurns(count, 8, async (index) => {
      visitors[index] = await Visitor.arrive(url);
    });
    const start = performance.now();
    const answers: Promise<number | undefined>[] = [];
    for (let turn = 0; turn < count * inputs; turn++) {
      const early = start + (turn * 1000) / count - performance.now();
      if (early > 0) await sleep(early);
      const index = turn % count;
      const value = index * RANGE + Math.floor(turn / count) + 1;
      answers.push(visitors[index].enter(value).catch(() => undefined));
    }
    const samples = (await Promise.all(answers)).filter((time) => time !== undefined);
    const crossed = visitors.reduce((sum, { strays }) => sum + strays, 0);
    return { samples, lost: answers.length - samples.length, crossed };
  } finally {
    for (const visitor of visitors) visitor?.leave();
  }
}

export function crowd({ crowd: count, seconds }: Scale): Promise<Findings> {
  return withServer("Cellwire", async ({ url }) => {
    // Cold code would slow the lone visitor alone, and so flatter the crowd.
    const first = await Visitor.arrive(url);
    for (let value = 1; value <= WARM_UP_INPUTS; value++) {
      await first.enter(value);
      await sleep(5);
    }
    first.leave();
    const lone = await drive(url, 1, Math.ceil(seconds / 3));
    const many = await drive(url, count, seconds);
    const name = `${count.toLocaleString("en")} visitors`;
    const runs = { "a lone visitor": [lone.samples], [name]: [many.samples] };
    const slowing = quantile(many.samples, 0.95) / quantile(lone.samples, 0.95);
    const work = `${name} for ${seconds} s`;
    return {
      measurements: [measurement("An input a second, to its answer", "ms", runs)],
      targets: [
        atMost(0, work, many.lost, "lost"),
        atMost(0, work, many.crossed, "crossed"),
        atMost(5, `${work}, p95`, slowing, "× a lone visitor's"),
      ],
    };
  });
}
