/** What each setting of a control may hold. */
import { inspect } from "node:util";

export interface Rule {
  fallback: unknown;
  /** Completes "must be …". */
  wanted: string;
  allows(value: unknown): boolean;
  /** The class keeps and announces it, so setting it wakes no reader of the other settings. */
  isKeptApart?: boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export function rule(fallback: unknown, wanted: string, allows: Rule["allows"]): Rule {
  return { fallback, wanted, allows };
}

export const keptApart = (one: Rule): Rule => ({ ...one, isKeptApart: true });

export const flag = (fallback = false): Rule =>
  rule(fallback, "true or false", (value) => typeof value === "boolean");

export const text = (fallback = ""): Rule =>
  rule(fallback, "a string", (value) => typeof value === "string");

export const finite = (fallback?: number): Rule =>
  rule(fallback, "a finite number", Number.isFinite);

export const above = (limit: number, fallback?: number): Rule =>
  rule(fallback, `a number above ${limit}`, (n) => Number.isFinite(n) && (n as number) > limit);

export const whole = (least: number, fallback?: number): Rule =>
  rule(
    fallback,
    `a whole number of ${least} or more`,
    (n) => Number.isInteger(n) && (n as number) >= least,
  );

export const callback = (): Rule =>
  rule(undefined, "a function", (value) => typeof value === "function");

export const oneOf = (...names: string[]): Rule =>
  rule(names[0], `one of ${names.map((name) => `"${name}"`).join(", ")}`, (value) =>
    names.includes(value as string),
  );

export type Variant = "default" | "primary" | "success" | "warning" | "danger";
export const variant: Rule = oneOf("default", "primary", "success", "warning", "danger");

/** A short description of a value, for a message or an option's label. */
export function describe(value: unknown): string {
  return inspect(value, {
    depth: 1,
    breakLength: Number.POSITIVE_INFINITY,
    maxArrayLength: 10,
    maxStringLength: 60,
  });
}

export function wrongValue(owner: object, name: string, wanted: string, value: unknown): TypeError {
  const subject = `${owner.constructor.name}'s ${name}`;
  return new TypeError(`[cellwire] ${subject} must be ${wanted}, not ${describe(value)}.`);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}
