/** How much each part does. */
import { type Scale, scaleOf } from "./serving/scale.js";

const STANDARD = {
  /** Turns of each contender, where a turn is cheap. */
  rounds: 6,
  /** The same, where each turn needs a new kernel and a new page. */
  freshRounds: 4,
  /** The same, where one turn of a peer can take half a minute. */
  longRounds: 3,
  warmClicks: 100,
  reloads: 10,
  requests: 100_000,
  cells: 10_000,
  completions: 60,
  sliders: 1000,
  changes: 10_000,
  outputs: 1000,
  tableRows: 1_000_000,
  notebooks: 1000,
};

const SIZES = {
  standard: STANDARD,
  /** Only shows that a part works. */
  quick: {
    rounds: 1,
    freshRounds: 1,
    longRounds: 1,
    warmClicks: 5,
    reloads: 1,
    requests: 500,
    cells: 100,
    completions: 5,
    sliders: 20,
    changes: 100,
    outputs: 60,
    tableRows: 100_000,
    notebooks: 10,
  },
} satisfies Record<string, typeof STANDARD>;

export type Size = keyof typeof SIZES;
export type Counts = typeof STANDARD & {
  serving: Scale;
  /** Whether a contender that the part's targets do not need takes part. */
  withAllPeers: boolean;
};

export function countsOf(size: Size, withAllPeers: boolean): Counts {
  return { ...SIZES[size], serving: scaleOf(size === "quick"), withAllPeers };
}
