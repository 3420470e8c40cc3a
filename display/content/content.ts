/** The one rule for what a value is, wherever it stands inside HTML. */
import { html, raw } from "hono/html";
import type { Rendering } from "../bundle.js";
import { isVegaLiteSpec } from "../formats/vega.js";
import { isMarkup, markupText } from "../markup.js";
import { andThen, isPromise, type Maybe } from "../maybe.js";
import { Selection } from "../mime.js";
import { renderValue } from "../render.js";
import { Displayable } from "../sources.js";
import { isObject } from "../values/reflect.js";
import { bundleHtml, isOnlyText } from "./bundle-html.js";
import { drawnBy, isElement, isSiblings, markRows } from "./elements.js";
import { isSignal, live } from "./live.js";
import { holdsOnlyText, ownText, textOf, undrawable } from "./text.js";

const MAX_DEPTH = 500;

/** Makes one of Hono's elements draw its children by this rule. Other values pass. */
export const adopt: <Value>(value: Value) => Value = drawnBy(contentOf);

/**
 * A value as something that Hono writes rightly: text, markup, a list or a promise of them.
 * `parent` is the tag that it stands in, where that is known.
 */
export function contentOf(value: unknown, parent = "", depth = 0): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "symbol") throw undrawable(value, parent);
  if (!isObject(value)) return value;
  if (depth > MAX_DEPTH) {
    throw new RangeError(
      `[cellwire] This content contains itself, or is nested more than ${MAX_DEPTH} deep.`,
    );
  }
  const inner = (item: unknown): unknown => contentOf(item, parent, depth + 1);
  if (isPromise(value)) return value.then((late) => html`${inner(late)}`);
  if (isSignal(value)) {
    if (live.isRendering() || holdsOnlyText(parent)) return inner(value.value);
    return live.follow(value, () => value.value);
  }
  if (Array.isArray(value) && (holdsOnlyText(parent) || !isOneValue(value))) {
    markRows(value);
    return value.map(inner);
  }
  if (isElement(value)) return adopt(value);
  if (isMarkup(value) && !Displayable.renderingOf(value)) {
    return value instanceof String && live.isRendering() ? revived(value) : value;
  }
  if (holdsOnlyText(parent)) return textOf(value, `<${parent}>`);
  if (live.chart && isVegaLiteSpec(value)) return live.chart(value);
  return andThen(renderValue(value, new Selection({})), (rendering) => {
    if (!isOnlyText(rendering)) return drawn(rendering, parent);
    if (typeof value === "function") throw undrawable(value, parent);
    return ownText(value) ?? drawn(rendering, parent);
  });
}

/** The HTML of any content. */
export function contentHtml(value: unknown): Maybe<string> {
  return markupText(html`${contentOf(value)}`);
}

/** Whether a value is drawn as more than its text. */
export function isDrawn(value: object): Maybe<boolean> {
  if (isMarkup(value) || isSignal(value) || Displayable.renderingOf(value)) return true;
  return andThen(renderValue(value, new Selection({})), (rendering) => !isOnlyText(rendering));
}

function drawn(rendering: Rendering, parent: string): unknown {
  const text = bundleHtml(rendering, parent);
  const parts = live.revive(text);
  return parts ? html`${parts}` : raw(text);
}

function revived(markup: object): unknown {
  return Reflect.get(markup, "callbacks")?.length ? markup : (live.revive(`${markup}`) ?? markup);
}

function isData(item: unknown): item is object {
  if (typeof item !== "object" || item === null) return false;
  return !(isMarkup(item) || isPromise(item) || isSignal(item) || Array.isArray(item));
}

/** Records are one value, a table. A list of things that each display is those things. */
export function isOneValue(list: unknown[]): boolean {
  const [first] = list;
  if (!isData(first) || isSiblings(list) || ownText(first) || !list.every(isData)) return false;
  const alone = renderValue(first, new Selection({}));
  if (isPromise(alone)) alone.catch(() => {});
  return !isPromise(alone) && isOnlyText(alone);
}
