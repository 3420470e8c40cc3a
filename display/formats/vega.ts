import { isPlainObject, jsonCopy, type Rendering } from "../bundle.js";

const SCHEMA = /^https?:\/\/vega\.github\.io\/schema\/(vega|vega-lite)\/v(\d+)/;

/** The newest that JupyterLab has a renderer for. It draws later specs too. */
const NEWEST_VERSION = 5;

/** A chart of vega-lite-api. */
export function isVegaBuilder(value: object): value is { toSpec(): unknown } {
  return "toSpec" in value && typeof value.toSpec === "function";
}

function mimeTypeOf(spec: Record<string, unknown>): string | undefined {
  const schema: unknown = Object.getOwnPropertyDescriptor(spec, "$schema")?.value;
  const isChart = ["data", "mark", "encoding"].every((key) => Object.hasOwn(spec, key));
  if (schema === undefined && isChart) return `application/vnd.vegalite.v${NEWEST_VERSION}+json`;
  const [, language, written] = (typeof schema === "string" && SCHEMA.exec(schema)) || [];
  if (!language) return undefined;
  const version =
    language === "vega-lite" && /^[34]$/.test(`${written}`) ? written : NEWEST_VERSION;
  return `application/vnd.${language.replace("-", "")}.v${version}+json`;
}

export function renderVega(spec: unknown): Rendering | undefined {
  const type = isPlainObject(spec) && mimeTypeOf(spec);
  return type ? { data: { [type]: jsonCopy(spec) } } : undefined;
}
