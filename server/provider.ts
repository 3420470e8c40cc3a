import type { Context } from "hono";
import { respond } from "./answer.js";
import { type RouteSpec, routesOf } from "./decorators.js";
import { readValues, type Values, validateValue, validateValues } from "./values.js";

type UrlValue = string | number | boolean | bigint;
/** Values for a path's `:parameters`. The others go in the query. */
export type UrlParams = Record<string, UrlValue | readonly UrlValue[] | undefined>;

/** Calls the member behind a route, and makes a Response of what it returns. */
export async function answer(
  provider: object,
  spec: RouteSpec,
  c: Context,
  params: Values,
): Promise<Response> {
  const { schema, access } = spec;
  if (spec.kind === "read") return respond(c, await access.get?.(provider));
  const values = await readValues(c, params);
  if (spec.kind === "write") {
    const sent = Object.hasOwn(values, spec.name) ? values[spec.name] : values.value;
    access.set?.(provider, schema ? await validateValue(schema, sent) : sent);
    return respond(c, undefined);
  }
  const input = schema ? await validateValues(schema, values) : values;
  const member = access.get?.(provider) as (input: unknown, c: Context) => unknown;
  return respond(c, await member.call(provider, input, c));
}

function encodeSegment(name: string, value: unknown): string {
  const text = String(value);
  if (/^\.{0,2}$/.test(text)) {
    throw new RangeError(`[cellwire] "${text}" cannot be the path parameter "${name}" of a URL.`);
  }
  return encodeURIComponent(text).replaceAll("'", "%27");
}

export function urlOf(provider: object, prefix: string, name: string, params: UrlParams): string {
  const specs = routesOf(provider);
  const spec = specs.find((candidate) => candidate.name === name);
  if (!spec) {
    const known = [...new Set(specs.map((other) => other.name))].join(", ");
    const choice = known && `, or use one of: ${known}`;
    throw new Error(`[cellwire] "${name}" is not a route. Decorate it, as with @post()${choice}.`);
  }
  const rest = new Map(Object.entries(params).filter(([, value]) => value !== undefined));
  const path = spec.path.replace(
    /\/:(\w+)(?:\{.*?\}(?=\??(?:\/|$)))?(\?)?/g,
    (_, key, optional) => {
      const value = rest.get(key);
      if (rest.delete(key)) return `/${encodeSegment(key, value)}`;
      if (optional) return "";
      throw new Error(`[cellwire] The URL of "${name}" needs the parameter "${key}".`);
    },
  );
  const query = new URLSearchParams(
    [...rest].flatMap(([key, value]) => [value].flat().map((item) => [key, String(item)])),
  );
  return `${joinPath(prefix, path)}${query.size > 0 ? `?${query}` : ""}`;
}

export function joinPath(prefix: string, path: string): string {
  return `${prefix}/${path}`.replace(/\/+/g, "/").replace(/(.)\/$/, "$1");
}
