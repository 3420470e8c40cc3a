/** Dates, times and decimals of Temporal and DuckDB, whose fields say nothing to a reader. */
import { inspect } from "node:util";
import { className, findProperty, isObject } from "./reflect.js";

type Size = number | bigint | undefined;

/** A value that a `Date` or a number would round or misstate. */
export class Scalar {
  readonly kind: "number" | "date" | "other";
  /** What it sorts by. For a date, milliseconds since 1970. Without one, it sorts by its text. */
  readonly size: Size;
  readonly #text: string;

  constructor(kind: Scalar["kind"], text: string, size?: Size) {
    this.kind = kind;
    this.#text = text;
    this.size = size;
  }

  static is(value: unknown): value is Scalar {
    return isObject(value) && #text in value;
  }

  static decimal(text: string): Scalar {
    return new Scalar("number", text, /^-?\d+$/.test(text) ? BigInt(text) : Number(text));
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }

  [inspect.custom](): string {
    return this.#text;
  }
}

const DAY = 86_400_000;
/** The milliseconds in each field that DuckDB counts time in. Its month is 30 days. */
const DUCKDB_UNITS = {
  months: 30 * DAY,
  days: DAY,
  seconds: 1e3,
  millis: 1,
  micros: 1e-3,
  nanos: 1e-6,
};
const DUCKDB_SCALAR = /^DuckDB(Date|Time\w*|Interval|Decimal|UUID|Bit)Value$/;

function duckDbScalar(value: object, type: string): Scalar {
  const text = String(value);
  if (type === "Decimal") return Scalar.decimal(text);
  if (type === "UUID" || type === "Bit") return new Scalar("other", text);
  let size = 0;
  for (const [field, unit] of Object.entries(DUCKDB_UNITS)) {
    size += Number(Reflect.get(value, field) ?? 0) * unit;
  }
  return new Scalar(/^(Date|Timestamp)/.test(type) ? "date" : "other", text, size);
}

interface TemporalValue {
  epochNanoseconds?: bigint;
  toZonedDateTime?(zone: string): TemporalValue;
  total?(options: object): number;
}

function temporalScalar(value: TemporalValue): Scalar {
  const text = String(value);
  // Months have no length until they start somewhere.
  const length = value.total?.({ unit: "milliseconds", relativeTo: "1970-01-01" });
  if (length !== undefined) return new Scalar("other", text, length);
  const { epochNanoseconds } = value.toZonedDateTime?.("UTC") ?? value;
  if (epochNanoseconds === undefined) return new Scalar("other", text);
  return new Scalar("date", text, Number(epochNanoseconds) / 1e6);
}

export function temporalName(value: object): string | undefined {
  const tag: unknown = findProperty(value, Symbol.toStringTag)?.value;
  return typeof tag === "string" && /^Temporal\.(?!Now)\w+$/.test(tag) ? tag : undefined;
}

export function scalarOf(value: object, name = className(value)): Scalar | undefined {
  const [, type] = DUCKDB_SCALAR.exec(name ?? "") ?? [];
  try {
    if (type) return duckDbScalar(value, type);
    return temporalName(value) ? temporalScalar(value) : undefined;
  } catch {
    // A prototype has the name and no value.
    return undefined;
  }
}
