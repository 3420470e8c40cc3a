/** The ways in which a value can be rendered, in the order in which they are tried. */

import { raw } from "hono/html";
import { JSON_TYPE } from "../notebook/nbformat.js";
import { bytesOf, encodeBundle, isBundle, isPlainObject, type Rendering } from "./bundle.js";
import { bundleHtml } from "./content/bundle-html.js";
import { isCanvas, isDomNode, renderCanvas, renderDomNode } from "./formats/dom.js";
import { renderBytes } from "./formats/media.js";
import { isBlob, isResponse, renderBlob, renderResponse } from "./formats/response.js";
import { renderTable } from "./formats/table.js";
import { isVegaBuilder, renderVega } from "./formats/vega.js";
import { formattersOf } from "./formatters.js";
import { isMarkup, markupText, plainTextOf } from "./markup.js";
import { allOf, andThen, isPromise, type Maybe } from "./maybe.js";
import { isTextType, type Selection } from "./mime.js";
import { displaySettings } from "./settings.js";
import { isArquero } from "./tables/arquero.js";
import { isLibraryTable } from "./tables/index.js";
import { isPolars } from "./tables/polars.js";
import { unlist } from "./unlisted.js";
import { memberOf, onlySeemsToHaveMethods } from "./values/reflect.js";

export const JUPYTER_DISPLAY: symbol = Symbol.for("Jupyter.display");

/** Content that names its own type: what `markdown`, `image` and their kind return. */
export class Displayable {
  readonly #rendering: Maybe<Rendering>;

  constructor(rendering: Maybe<Rendering>) {
    this.#rendering = rendering;
  }

  static renderingOf(value: unknown): Maybe<Rendering> | undefined {
    return Object(value) === value && #rendering in (value as object)
      ? (value as Displayable).#rendering
      : undefined;
  }

  [JUPYTER_DISPLAY](): unknown {
    return andThen(this.#rendering, ({ data }) => ({ ...data }));
  }

  /** Hono's mark for a value whose text is HTML. It lets this stand in Hono's own JSX and `html`. */
  protected get isEscaped(): true {
    return true;
  }

  toString(): string | Promise<string> {
    const rendering = this.#rendering;
    // Hono escapes a plain string that comes late.
    return isPromise(rendering)
      ? rendering.then((late) => raw(bundleHtml(late)))
      : bundleHtml(rendering);
  }

  /** Inside an array or in `console.log`, where only text can stand. */
  [Symbol.for("nodejs.util.inspect.custom")](): unknown {
    return isPromise(this.#rendering) ? "[Rendering]" : this.#rendering.data["text/plain"];
  }
}

unlist(Displayable.prototype, "isEscaped");

/** The bundles that `render` returned, which display as what they hold. */
export const renderedBundles: WeakMap<object, Omit<Rendering, "data">> = new WeakMap();

export interface Source {
  /** Names it in a warning. What a source without a name throws is the caller's error. */
  name?: string;
  /** The one type that it gives. A source without one gives all there is, or nothing. */
  type?: string | undefined;
  /** A guess from the value's shape, not wanted once anything else has given a rich type. */
  isGuess?: boolean;
  render(): Maybe<Rendering | undefined>;
}

/** Renders what a formatter or a method returned in the place of its value. */
type RenderInstead = (value: unknown) => Maybe<Rendering>;

const METHODS: Record<string, string> = {
  toHTML: "text/html",
  toMarkdown: "text/markdown",
  toLaTeX: "text/latex",
  toLatex: "text/latex",
  toSVG: "image/svg+xml",
  toPNG: "image/png",
  toJPEG: "image/jpeg",
  toPDF: "application/pdf",
  toJavaScript: "application/javascript",
};

function classNameOf(value: unknown): string {
  const name = memberOf(memberOf(Object(value), "constructor"), "name");
  return typeof name === "string" && name ? name : "Object";
}

/** A proxy or a getter that throws at one question has said no to that one alone. */
function passes<T extends object>(value: object, test: (value: object) => value is T): value is T {
  try {
    return test(value);
  } catch {
    return false;
  }
}

function sourceOf(
  name: string,
  type: string | undefined,
  call: () => unknown,
  renderInstead: RenderInstead,
): Source {
  const render = (given: unknown): Maybe<Rendering | undefined> => {
    if (given === undefined || given === null) return undefined;
    if (type) return encodeBundle({ [type]: given });
    return isBundle(given) ? encodeBundle(given) : renderInstead(given);
  };
  return { name, type, render: () => andThen(call(), render) };
}

function renderMarkup(parts: object[]): Maybe<Rendering> {
  return andThen(allOf(parts.map(markupText)), (texts) => {
    const html = texts.join("");
    return { data: { "text/html": html, "text/plain": plainTextOf(html) }, isMarkup: true };
  });
}

function isListOfMarkup(value: unknown): value is object[] {
  // Unlike `every`, `findIndex` stops at the first hole of a sparse array.
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.findIndex((x) => !isMarkup(x) || Displayable.renderingOf(x)) < 0
  );
}

function guess(value: object): Maybe<Rendering | undefined> {
  const bytes = bytesOf(value);
  if (bytes) return renderBytes(bytes);
  if (passes(value, isBlob)) return renderBlob(value);
  if (Array.isArray(value) || isLibraryTable(value)) {
    return renderTable(value, displaySettings.autoTables());
  }
  if (passes(value, isCanvas)) return renderCanvas(value);
  if (passes(value, isDomNode)) return renderDomNode(value);
  return renderVega(passes(value, isVegaBuilder) ? value.toSpec() : value);
}

function objectSources(value: object, renderInstead: RenderInstead): Source[] {
  if (onlySeemsToHaveMethods(value)) return [];
  const own = Displayable.renderingOf(value);
  if (own) return [{ render: () => own }];
  const rest = renderedBundles.get(value);
  if (rest && isBundle(value)) {
    return [{ render: () => andThen(encodeBundle(value), ({ data }) => ({ ...rest, data })) }];
  }
  const sources: Source[] = [];
  const owner = classNameOf(value);
  const addMethod = (key: string | symbol, name: string, type?: string): void => {
    const method = memberOf(value, key);
    if (typeof method !== "function") return;
    sources.push(sourceOf(name, type, () => method.call(value), renderInstead));
  };
  const name = `Displaying ${owner}`;
  const table = { name, render: () => renderTable(value, displaySettings.autoTables()) };
  // Polars' and Arquero's own HTML leaves rows out without saying so.
  if (isPolars(value)) return [table];
  addMethod(JUPYTER_DISPLAY, `The Jupyter.display method of ${owner}`);
  if (passes(value, isMarkup)) return [...sources, { render: () => renderMarkup([value]) }];
  if (passes(value, isListOfMarkup)) return [...sources, { render: () => renderMarkup(value) }];
  if (passes(value, isResponse)) return [...sources, { render: () => renderResponse(value) }];
  if (isArquero(value)) return [...sources, table];
  for (const [key, type] of Object.entries(METHODS)) addMethod(key, `${owner}.${key}()`, type);
  return [...sources, { name, isGuess: true, render: () => guess(value) }];
}

export function sourcesOf(value: unknown, renderInstead: RenderInstead): Source[] {
  const sources: Source[] = [];
  try {
    for (const { type, formatter } of formattersOf(value)) {
      const name = `The ${type ? `${type} ` : ""}formatter of ${classNameOf(value)}`;
      sources.push(sourceOf(name, type, () => formatter(value), renderInstead));
    }
    if (Object(value) === value) sources.push(...objectSources(value as object, renderInstead));
  } catch {
    // A proxy or a getter threw. The plain text has a marker that names the error.
  }
  return sources;
}

function isData(value: unknown): boolean {
  if (Object(value) !== value) return value !== undefined && typeof value !== "symbol";
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return true;
  return isPlainObject(value) || typeof Object(value).toJSON === "function";
}

/** The types that a value takes only when it is asked for them. */
export function conversionsOf(value: unknown, { asked = [] }: Selection): Source[] {
  return asked.flatMap((type): Source[] => {
    if (typeof value === "string" && isTextType(type) && !type.endsWith("*")) {
      return [{ type, render: () => ({ data: { [type]: value, "text/plain": value } }) }];
    }
    if (type === "text/html" && !displaySettings.autoTables()) {
      return [{ name: "Displaying as a table", type, render: () => renderTable(value, true) }];
    }
    if (!JSON_TYPE.test(type)) return [];
    const render = (): Maybe<Rendering | undefined> =>
      isData(value) ? encodeBundle({ [type]: value }) : undefined;
    return [{ name: `Displaying as ${type}`, type, render }];
  });
}
