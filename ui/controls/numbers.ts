import { describe, wrongValue } from "./rules.js";

const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

export function numberFrom(text: string): number {
  if (DECIMAL.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new TypeError(text ? `[cellwire] ${describe(text)} is not a number.` : "Enter a number.");
}

export function finiteValue(owner: object, value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw wrongValue(owner, "value", "a finite number", value);
}

interface Limits<T> {
  min: T | undefined;
  max: T | undefined;
}

export function clamp(value: number, { min, max }: Limits<number>): number {
  // Adding zero turns -0 into 0.
  return Math.min(Math.max(value, min ?? value), max ?? Number.POSITIVE_INFINITY) + 0;
}

/** Code's values are clamped. A user's are refused, since a silent change would go unnoticed. */
export function requireWithin<T extends number | string>(value: T, { min, max }: Limits<T>): T {
  if (min !== undefined && value < min) throw new RangeError(`The least allowed is ${min}.`);
  if (max !== undefined && value > max) throw new RangeError(`The most allowed is ${max}.`);
  return value;
}

export function checkLimits<T>(owner: object, { min, max }: Limits<T>): void {
  if (min === undefined || max === undefined || !((min as number) > (max as number))) return;
  throw new RangeError(
    `[cellwire] ${owner.constructor.name}'s min (${min}) is above its max (${max}). ` +
      "To move both, use set({ min, max }).",
  );
}

/** Drops the noise of binary arithmetic, as in 0.1 + 0.2. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(12));
}

export function decimalsOf(value: number): number {
  if (Number.isInteger(value)) return 0;
  const [digits = "", exponent = "0"] = tidy(value).toExponential().split("e");
  return clamp((digits.split(".")[1]?.length ?? 0) - Number(exponent), { min: 0, max: 100 });
}
