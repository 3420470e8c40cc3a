import { perSession } from "../../cells/host.js";
import { parseJson } from "../json/parse.js";
import { copyJson, survivesStringify, writeJson } from "../json/write.js";
import { joinLines } from "../nbformat.js";
import { EncodingError, kindOf, Walk } from "../values.js";
import { isArrowTable, tableOfArrow } from "./table/arrow.js";
import { isRegular, tableOfRecords } from "./table/records.js";

/** Turns values of some type into JSON and back. Either step may be async. */
export interface Encoder<T = unknown> {
  /** Stored with each scrap. Python needs an encoder of the same name to read it. */
  name: string;
  /** Whether `glue` should pick this encoder for `value`. Without this, it must be named in `{ encoder }`. */
  encodable?(value: unknown): boolean;
  /** Returns any JSON value but null. */
  encode(value: T): unknown;
  decode(data: unknown): T | Promise<T>;
}

/** Python parses a stored string as JSON. So strings, null and inexact numbers are stored as JSON text. */
export function storedJson(value: unknown): unknown {
  const isSafe = typeof value !== "string" && value !== null && survivesStringify(value);
  return isSafe ? value : writeJson(value);
}

const text: Encoder = {
  name: "text",
  encode(value) {
    if (typeof value === "string") return new Walk().text(value);
    throw new EncodingError([], `is ${kindOf(value)}, not a string`);
  },
  decode(data) {
    const joined = joinLines(data);
    return typeof joined === "string" ? joined : writeJson(joined);
  },
};

const json: Encoder = {
  name: "json",
  encode: (value) => storedJson(copyJson(value)),
  decode(data) {
    try {
      return typeof data === "string" ? parseJson(data) : data;
    } catch (error) {
      if (error instanceof SyntaxError) return data;
      throw error;
    }
  },
};

let parquetReader: Promise<typeof import("./table/read.js")> | undefined;

const pandas: Encoder = {
  name: "pandas",
  encode(value) {
    // Copy the table before loading the writer, so that an invalid value throws synchronously.
    const table = isArrowTable(value) ? tableOfArrow(value) : tableOfRecords(value);
    return import("./table/write.js").then(({ writeParquet }) => writeParquet(table));
  },
  async decode(data) {
    const base64 = joinLines(data);
    if (typeof base64 !== "string") throw new Error("its data is not base64 text");
    parquetReader ??= import("./table/read.js");
    return (await parquetReader).readParquet(base64);
  },
};

const builtIn = new Map([text, json, pandas].map((encoder) => [encoder.name, encoder]));
const registered = perSession(() => new Map<string, Encoder>());

function custom(): Map<string, Encoder> {
  return new Map(
    registered
      .layers()
      .reverse()
      .flatMap((layer) => [...layer]),
  );
}

function checkedOutput(data: unknown): unknown {
  try {
    const copy = copyJson(data);
    if (survivesStringify(copy)) return copy;
    throw new EncodingError([], "has -0 or an integer past 2^53, which JSON would change");
  } catch (error) {
    throw error instanceof EncodingError ? new Error(`its encoded ${error.message}`) : error;
  }
}

export function findEncoder(name: string): Encoder | undefined {
  return custom().get(name) ?? builtIn.get(name);
}

export interface Encoded {
  encoder: string;
  /** May be a promise. */
  stored: unknown;
}

export function encodeWith(name: string, value: unknown): Encoded {
  const encoder = findEncoder(name);
  if (!encoder) {
    throw new Error(`there is no encoder "${name}". Choose from ${encoders.names().join(", ")}`);
  }
  const data = encoder.encode(value);
  if (builtIn.get(name) === encoder) return { encoder: name, stored: data };
  const stored = data instanceof Promise ? data.then(checkedOutput) : checkedOutput(data);
  return { encoder: name, stored };
}

export function customEncoderFor(value: unknown): string | undefined {
  return [...custom().values()].findLast((encoder) => encoder.encodable?.(value))?.name;
}

/** Picks a built-in encoder. Records that a table cannot store exactly fall back to JSON. */
export function encodeByType(value: unknown): Encoded {
  if (typeof value === "string") return encodeWith("text", value);
  if (isArrowTable(value)) return encodeWith("pandas", value);
  if (!isRegular(value)) return encodeWith("json", value);
  try {
    return encodeWith("pandas", value);
  } catch (tableError) {
    try {
      return encodeWith("json", value);
    } catch {
      throw tableError;
    }
  }
}

/**
 * The encoders that `glue` and the readers know.
 *
 * @example
 * encoders.register({
 *   name: "set",
 *   encodable: (value) => value instanceof Set,
 *   encode: (set: Set<unknown>) => [...set],
 *   decode: (data) => new Set(data as unknown[]),
 * });
 */
export const encoders = {
  /** Adds an encoder, or replaces the one with the same name. The newest is tried first. */
  register<T>(encoder: Encoder<T>): void {
    const { name, encode, decode } = Object(encoder);
    if (typeof name !== "string" || !/^[\w.-]+$/.test(name) || name === "display") {
      throw new TypeError(
        '[cellwire] An encoder needs a name of letters, digits, ".", "_" or "-", other than "display".',
      );
    }
    if (typeof encode !== "function" || typeof decode !== "function") {
      throw new TypeError(`[cellwire] The encoder "${name}" needs encode and decode functions.`);
    }
    registered().delete(name);
    registered().set(name, encoder as Encoder);
  },
  /** Removes a registered encoder. A built-in one that it replaced comes back. */
  unregister(name: string): void {
    registered().delete(name);
  },
  names(): string[] {
    return [...new Set([...builtIn.keys(), "display", ...custom().keys()])];
  },
};
