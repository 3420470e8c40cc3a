/** What a benchmark gives back, and the statistics that are made of it. */

export type Unit = "ms" | "MB" | "kB" | "updates";
/** By contender, the samples of each run. */
export type Runs = Record<string, number[][]>;

export interface Summary {
  median: number;
  p95: number;
  /** The lowest and the highest of the runs' medians. */
  spread: [number, number];
  runs: number[][];
}

export interface Measurement {
  work: string;
  unit: Unit;
  contenders: Record<string, Summary>;
  note?: string;
}

export interface Target {
  work: string;
  /** What `value` is a multiple of, or its unit. */
  of: string;
  value: number;
  bound: number;
  direction: "at most" | "at least";
  met: boolean;
}

export interface Findings {
  measurements: Measurement[];
  targets: Target[];
  /** The version of a browser that it started for itself. */
  browser?: string;
}

export interface Results extends Findings {
  machine: string;
  versions: Record<string, string>;
  seconds: number;
  /** How many runs its parts come from. */
  runs: number;
  /** The parts that failed, or were not reached. */
  absent: string[];
}

export function isOwn(contender: string): boolean {
  return contender.startsWith("Cellwire");
}

/** Whether it sets Cellwire beside something else. */
export function isBeside({ contenders }: Measurement): boolean {
  return "Cellwire" in contenders && Object.keys(contenders).length > 1;
}

export function quantile(samples: number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const [below = Number.NaN, above = below] = sorted.slice(Math.floor(place));
  return below + (above - below) * (place % 1);
}

function summarise(runs: number[][]): Summary {
  const medians = runs.map((run) => quantile(run, 0.5));
  return {
    median: quantile(runs.flat(), 0.5),
    p95: quantile(runs.flat(), 0.95),
    spread: [Math.min(...medians), Math.max(...medians)],
    runs,
  };
}

export function measurement(work: string, unit: Unit, runs: Runs): Measurement {
  const contenders = Object.entries(runs).map(([name, own]) => [name, summarise(own)]);
  return { work, unit, contenders: Object.fromEntries(contenders) };
}

/** Runs of one sample each. */
export function singles(samples: number[]): number[][] {
  return samples.map((sample) => [sample]);
}

export function medianOf({ contenders }: Measurement, name: string): number {
  return contenders[name]?.median ?? Number.NaN;
}

export function atMost(bound: number, work: string, value: number, of: string): Target {
  return { work, of, value, bound, direction: "at most", met: value <= bound };
}

export function atLeast(bound: number, work: string, value: number, of: string): Target {
  return { work, of, value, bound, direction: "at least", met: value >= bound };
}

/** The rest of a target that sets one contender's median beside another's. */
export function ratio(
  found: Measurement,
  peer: string,
  own = "Cellwire",
): [string, number, string] {
  const work = own === "Cellwire" ? found.work : `${found.work} (${own})`;
  return [work, medianOf(found, own) / medianOf(found, peer), `× ${peer}`];
}

/** Each round runs every contender once, and starts with a different one. */
export async function interleave<T>(
  contenders: Record<string, T>,
  rounds: number,
  run: (contender: T, name: string) => Promise<number | number[]>,
): Promise<Runs> {
  const entries = Object.entries(contenders);
  const runs: Runs = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const first = round % entries.length;
    for (const [name, contender] of [...entries.slice(first), ...entries.slice(0, first)]) {
      const samples = await run(contender, name).catch((cause: unknown) => {
        throw new Error(`A run of ${name} failed.`, { cause });
      });
      runs[name]?.push([samples].flat());
    }
  }
  return runs;
}
