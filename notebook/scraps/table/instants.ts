/** A Date holds milliseconds and pandas holds nanoseconds, so the exact time is attached to the Date. */

export const NANOSECONDS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n } as const;
export type TimeUnit = keyof typeof NANOSECONDS;

export function dateAt(nanoseconds: bigint): Date {
  const rest = ((nanoseconds % NANOSECONDS.MILLIS) + NANOSECONDS.MILLIS) % NANOSECONDS.MILLIS;
  const date = new Date(Number((nanoseconds - rest) / NANOSECONDS.MILLIS));
  if (rest !== 0n) Object.defineProperty(date, "epochNanoseconds", { value: nanoseconds });
  return date;
}

export function nanosecondsOf(date: Date): bigint {
  const fine: unknown = Reflect.get(date, "epochNanoseconds");
  const isCurrent = typeof fine === "bigint" && dateAt(fine).getTime() === date.getTime();
  return isCurrent ? fine : BigInt(date.getTime()) * NANOSECONDS.MILLIS;
}

/** The coarsest unit that holds `nanoseconds`, and is no coarser than `unit`. */
export function unitFor(nanoseconds: bigint, unit: TimeUnit = "MILLIS"): TimeUnit {
  if (nanoseconds % NANOSECONDS[unit] === 0n) return unit;
  return unitFor(nanoseconds, unit === "MILLIS" ? "MICROS" : "NANOS");
}
