import { isPlainObject, jsonCopy, type Rendering } from "../bundle.js";
import { isObject, ownData } from "../values/reflect.js";

const SCHEMA = /^https?:\/\/vega\.github\.io\/schema\/(vega|vega-lite)\/v(\d+)/;
const MARK =
  /^(arc|area|bar|boxplot|circle|errorband|errorbar|geoshape|group|image|line|path|point|rect|rule|shape|square|symbol|text|tick|trail)$/;

/** The newest that JupyterLab has a renderer for. It draws later specs too. */
const NEWEST_VERSION = 5;

/** A chart of vega-lite-api. */
export function isVegaBuilder(value: object): value is { toSpec(): unknown } {
  return "toSpec" in value && typeof value.toSpec === "function";
}

const COMPOSITIONS = ["layer", "concat", "hconcat", "vconcat"];
/** A chart shows what it is in its first few views, and a value may be huge or hold itself. */
const MAX_VIEWS = 100;

/** Whether some view, however the views are composed, has a mark and data to draw with it. */
function isVegaLite(spec: object): boolean {
  const views = [{ view: spec as unknown, inheritsData: false }];
  for (const { view, inheritsData } of views) {
    if (!isObject(view)) continue;
    const has = (key: string): boolean => ownData(view, key) !== undefined;
    const hasData = inheritsData || has("data");
    if (hasData && has("mark") && (has("encoding") || isMark(ownData(view, "mark")))) return true;
    const lists = COMPOSITIONS.map((key) => ownData(view, key));
    if (has("facet") || has("repeat")) lists.push([ownData(view, "spec")]);
    for (const list of lists.filter(Array.isArray)) {
      for (const inner of list.slice(0, MAX_VIEWS - views.length)) {
        views.push({ view: inner, inheritsData: hasData });
      }
    }
  }
  return false;
}

function isMark(mark: unknown): boolean {
  const type = isObject(mark) ? ownData(mark, "type") : mark;
  return typeof type === "string" && MARK.test(type);
}

function isVega(spec: object): boolean {
  const [data, marks] = [ownData(spec, "data"), ownData(spec, "marks")];
  if (!Array.isArray(data) || !Array.isArray(marks) || !isObject(marks[0])) return false;
  return isMark(marks[0]) && ["encode", "marks"].some((key) => ownData(marks[0], key));
}

function mimeTypeOf(spec: Record<string, unknown>): string | undefined {
  const schema = ownData(spec, "$schema");
  if (schema === undefined) {
    const language = isVegaLite(spec) ? "vegalite" : isVega(spec) && "vega";
    return language ? `application/vnd.${language}.v${NEWEST_VERSION}+json` : undefined;
  }
  const [, language, written] = (typeof schema === "string" && SCHEMA.exec(schema)) || [];
  if (!language) return undefined;
  const version =
    language === "vega-lite" && /^[34]$/.test(`${written}`) ? written : NEWEST_VERSION;
  return `application/vnd.${language.replace("-", "")}.v${version}+json`;
}

export function isVegaLiteSpec(value: unknown): value is object {
  try {
    return isPlainObject(value) && !!mimeTypeOf(value)?.includes("vegalite");
  } catch {
    // A proxy may throw at any question.
    return false;
  }
}

export function renderVega(spec: unknown): Rendering | undefined {
  const type = isPlainObject(spec) && mimeTypeOf(spec);
  return type ? { data: { [type]: jsonCopy(spec) } } : undefined;
}
