/** The `html` tag: Hono's, with each value drawn as its place in the template allows. */
import { html, raw } from "hono/html";
import { isMarkup } from "../markup.js";
import { andThen, isPromise } from "../maybe.js";
import { Displayable } from "../sources.js";
import { contentOf } from "./content.js";
import { isSignal, live } from "./live.js";
import { needsWholeElement, textOf } from "./text.js";

type Markup = ReturnType<typeof html>;

/** Stands for a value while the template is read. */
const HOLE = "\0";
const PIECE =
  /\0|<!--.*?(?:-->|$)|<(script|style|textarea|title)\b.*?(?:<\/\1\s*>|$)|<(\/?)([a-z\0][^\s/>]*)(?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*>?/gis;
const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const HANDLER_NAME = /\son\w+=["']?$/i;
/** The place of a value that is in a tag, a comment or a script, and so is not a child. */
const IN_TAG = undefined;

const knownPlaces = new WeakMap<object, (string | undefined)[]>();

/** For each value, the tag of the element that holds it. */
function placesIn(strings: readonly string[]): (string | undefined)[] {
  const places: (string | undefined)[] = [];
  const open: string[] = [];
  const text = strings.map((part = "") => part.replaceAll(HOLE, "")).join(HOLE);
  // A template without a tag, such as html` width="${w}"`, may be part of one.
  if (!text.includes("<") && /=["']\0/.test(text)) return places;
  for (const [piece, , closes, name] of text.matchAll(PIECE)) {
    if (piece === HOLE) places.push(open.at(-1) ?? "");
    else for (const _ of piece.matchAll(/\0/g)) places.push(IN_TAG);
    if (closes) open.pop();
    else if (name && !VOID.test(name) && !piece.endsWith("/>")) open.push(name.toLowerCase());
  }
  return places;
}

function asText(value: unknown): unknown {
  if (Object(value) !== value || (isMarkup(value) && !Displayable.renderingOf(value))) return value;
  if (isPromise(value)) return value.then(asText);
  if (isSignal(value)) return asText(value.value);
  return Array.isArray(value) ? value.map(asText) : textOf(value, "an attribute or a script");
}

function inPlace(value: unknown, place: string | undefined): unknown {
  return place === IN_TAG ? asText(value) : contentOf(value, place);
}

function controlled(markup: Awaited<Markup>): Awaited<Markup> {
  return raw(live.identity?.controlledHtml(`${markup}`) ?? markup, markup.callbacks);
}

export function template(strings: TemplateStringsArray, ...values: unknown[]): Markup {
  const markup = written(strings, values);
  const hasFields = live.isRendering() && strings.some((part) => /<(form|input)/i.test(part));
  return hasFields ? andThen(markup, controlled) : markup;
}

function written(strings: TemplateStringsArray, values: unknown[]): Markup {
  if (values.every((value) => typeof value === "string" || typeof value === "number"))
    return html(strings, ...values);
  if (
    values.some((value, at) => typeof value === "function" && HANDLER_NAME.test(strings[at] ?? ""))
  ) {
    throw new TypeError(
      "[cellwire] An html template cannot take a function as a handler. Write the element in JSX, with onClick={…}.",
    );
  }
  const places = knownPlaces.get(strings) ?? placesIn(strings);
  knownPlaces.set(strings, places);
  const needsView = (value: unknown, at: number): boolean =>
    isSignal(value) && (places[at] === IN_TAG || needsWholeElement(places[at]));
  const drawn =
    !live.isRendering() && values.some(needsView)
      ? html`${live.follow(values, () => template(strings, ...values))}`
      : html(strings, ...values.map((value, at) => inPlace(value, places[at])));
  return andThen(drawn, live.keepViewsIn);
}
