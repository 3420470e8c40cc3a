/** The counts. `--quick` only shows that a benchmark works. */
const FULL = {
  rounds: 4,
  inputs: 12,
  idle: 80,
  kernels: 6,
  passers: 10_000,
  crowd: 1000,
  seconds: 60,
};
const QUICK = { rounds: 1, inputs: 3, idle: 10, kernels: 1, passers: 200, crowd: 20, seconds: 3 };

export type Scale = typeof FULL;

export function scaleOf(isQuick: boolean): Scale {
  return isQuick ? QUICK : FULL;
}
