/** Writes into a render what HTML alone does not say: which child each element is in the JSX. */
import { raw } from "hono/html";
import { jsx } from "hono/jsx/jsx-runtime";
import { isElement, tagNameOf, type Writable } from "../../display/content/elements.js";
import { isSignal, type Props } from "../../display/content/live.js";
import { VIEW } from "../protocol/markup.js";
import { CONTROLLED, KEY_PREFIX, PLACE, STEP_SEPARATOR } from "../protocol/render.js";

const PLACES = new RegExp(` ${PLACE}="[^"]*"`, "g");
const PLACES_IN_TEXT = new RegExp(` ${PLACE}=&quot;[^&]*&quot;`, "g");
const FIRST_TAG = new RegExp(`^[^<]*<[a-z][^\\s/>]*(?=[\\s/>])(?! ${VIEW})`, "i");
const FORM_OR_INPUT = /<(form|input)(?=[\s>])((?:"[^"]*"|'[^']*'|[^>"'<])*)>/gi;

const below = (path: string, step: string | number): string =>
  path ? `${path}${STEP_SEPARATOR}${step}` : `${step}`;

const hasKey = (item: unknown): boolean => isElement(item) && item.key != null;

export function withKey(path: string, key: unknown): string {
  const safe = String(key).replace(/[^\w.-]/g, (character) => `%${character.charCodeAt(0)};`);
  return below(path, KEY_PREFIX + safe);
}

/**
 * A list of like items has no positions written. They would all change when the first item goes,
 * and the browser can count for itself.
 */
function isUniform(list: unknown[]): boolean {
  const kindOf = (item: unknown): unknown =>
    isElement(item) ? !!tagNameOf(item) || item.tag : item instanceof String && String;
  const kind = kindOf(list[0]);
  return !!kind && list.every((item) => kindOf(item) === kind && !hasKey(item));
}

/** Content whose elements will be written with their places, all below `path`. */
export function placed(content: unknown, path: string): unknown {
  if (Array.isArray(content)) {
    if (isUniform(content)) return path ? content.map((item) => placed(item, path)) : content;
    return content.map((item, at) => placed(item, hasKey(item) ? path : below(path, at)));
  }
  if (!path || typeof content !== "object") return content;
  if (content instanceof Promise) return content.then((late) => placed(late, path));
  if (content instanceof String) {
    const text = content.replace(FIRST_TAG, (start) => `${start} ${PLACE}="${path}"`);
    return raw(text, Reflect.get(content, "callbacks"));
  }
  if (!isElement(content)) return content;
  // One element may stand in several places, so it is not told for good.
  const stand = jsx("template", {}) as Writable;
  stand.toStringToBuffer = (buffer) => (content as Writable).toStringToBuffer(buffer, path);
  return stand;
}

export function placeProps(path: string): Props {
  return { [PLACE]: path };
}

export function withoutPlaces(html: string): string {
  return html.replace(PLACES, "");
}

/** A render may turn JSX into a string, and show that as text. */
export function withoutPlacesInText(html: string): string {
  return html.replace(PLACES_IN_TEXT, "");
}

/** `checked={false}` writes nothing, and yet means something other than no `checked` at all. */
export function controlledProps(tag: string, props: Props, isInRender: boolean): Props {
  const state = tag === "option" ? props.selected : props.checked;
  const isControlled = isSignal(state) || (isInRender && (tag === "form" || state != null));
  return isControlled ? { ...props, [CONTROLLED]: "" } : props;
}

/** A template cannot say so. There, a box that reports its own ticks is taken to be controlled. */
export function controlledHtml(html: string): string {
  return html.replace(FORM_OR_INPUT, (tag, name: string, attributes: string) => {
    const reports =
      /type=["']?(checkbox|radio)/i.test(attributes) && /\shx-(p|del)/.test(attributes);
    const isControlled = (name === "form" || reports) && !attributes.includes(CONTROLLED);
    return isControlled ? `<${name} ${CONTROLLED}${attributes}>` : tag;
  });
}
