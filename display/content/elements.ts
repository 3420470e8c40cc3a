/**
 * Hono's JSX elements, with their children and handlers worked out at the moment they are written.
 * Until then an element keeps the tag, props and key that it was given, as components expect.
 */
import { ErrorBoundary, Fragment, type JSXNode, Suspense } from "hono/jsx";
import { jsx } from "hono/jsx/jsx-runtime";
import { isMarkup } from "../markup.js";
import { areHtml, asHtml, isLiveStyle } from "./attributes.js";
import { isHandler, isSignal, live, type Props, UNKEYED_ROW } from "./live.js";
import { newMark } from "./mark.js";
import { holdsOnlyText, needsWholeElement } from "./text.js";

type ContentOf = (value: unknown, parent?: string) => unknown;
type Buffer = Parameters<JSXNode["toStringToBuffer"]>[0];
type Tag = JSXNode["tag"];

/** `path` is the element's place among its siblings, where a render has to say it. */
export interface Writable {
  toStringToBuffer(buffer: Buffer, path?: string): void;
}

/** Hono has components of its own behind these tags. */
const TAG_NAMES = new Map<Tag, string>(
  ["button", "form", "input", "link", "meta", "script", "style", "title"].map((name) => [
    jsx(name, {}).tag,
    name,
  ]),
);

const siblings = newMark();
const unkeyedRows = newMark();
/** The keys of the elements that are being written, from the outermost. */
let keys = "";

export function isElement(value: unknown): value is JSXNode {
  return isMarkup(value) && typeof Reflect.get(value, "toStringToBuffer") === "function";
}

/** The name of an element's tag. A component and a fragment have none. */
export function tagNameOf({ tag }: { tag?: unknown }): string | undefined {
  return typeof tag === "string" ? tag || undefined : TAG_NAMES.get(tag as Tag);
}

/** Children that were written one by one are never one table, as a list of records is. */
export function markSiblings(children: unknown): void {
  if (Array.isArray(children)) siblings.add(children);
}

export function isSiblings(list: object): boolean {
  return siblings.has(list);
}

/** A key that is only the item's position says nothing of which item it is. */
export function markRows(list: unknown[]): void {
  if (siblings.has(list)) return;
  list.forEach((item, index) => {
    if (isElement(item) && (item.key == null || `${item.key}` === `${index}`))
      unkeyedRows.add(item);
  });
}

function hasSignal(children: unknown): boolean {
  return Array.isArray(children) ? children.some(hasSignal) : isSignal(children);
}

/** Handlers need a component, and so does a signal where no element can stand around its value. */
function needsComponent(tag: string, props: Props): boolean {
  for (const name in props) {
    if (name === "children") continue;
    const value = props[name];
    if (isSignal(value) || isHandler(name, value) || isLiveStyle(name, value)) return true;
  }
  return needsWholeElement(tag) && hasSignal(props.children);
}

function fragment(children: unknown): JSXNode {
  return Fragment({ children: [children] as never }) as unknown as JSXNode;
}

function placed(content: unknown, path: string): unknown {
  const isNeeded = path !== "" || (Array.isArray(content) && live.isRendering());
  return isNeeded && live.identity ? live.identity.placed(content, path) : content;
}

function intrinsic(node: JSXNode, tag: string, contentOf: ContentOf, path: string): JSXNode {
  if (needsComponent(tag, node.props) && !live.isRendering())
    return fragment(live.ownElement(node, tag));
  const props: Props = { ...node.props };
  let hasHandler = false;
  for (const name in props) {
    if (name === "children") continue;
    const given = props[name];
    if (isSignal(given)) props[name] = given.value;
    hasHandler ||= isHandler(name, props[name]);
  }
  const bound = asHtml(tag, hasHandler ? live.bindHandlers(tag, props, keys) : props);
  if ("children" in bound) {
    const children = contentOf(bound.children, tag);
    bound.children =
      Array.isArray(children) && !holdsOnlyText(tag) ? placed(children, "") : children;
  }
  if (path) Object.assign(bound, live.identity?.placeProps(path));
  return jsx(tag, bound, node.key);
}

function component({ tag, props, key }: JSXNode, contentOf: ContentOf): JSXNode {
  const call = tag as (props: Props) => unknown;
  const given = { ...props };
  // These write their children themselves. Any other component gets them as they were given.
  if (tag === Suspense || tag === ErrorBoundary || Reflect.get(call, "Provider") === tag) {
    for (const name of ["children", "fallback"])
      if (given[name] != null) given[name] = jsx(() => fragment(contentOf(props[name])), {});
    return jsx(tag, given, key);
  }
  return jsx((passed: Props) => resultOf(call.call(null, passed), contentOf), given, key);
}

function resultOf(result: unknown, contentOf: ContentOf): unknown {
  // Hono restores its contexts around an element that a promise gives, so it must stay one.
  if (result instanceof Promise) return result.then((late) => resultOf(late, contentOf));
  return fragment(contentOf(result));
}

function resolved(node: JSXNode, contentOf: ContentOf, place: string): JSXNode {
  const { tag, props, key } = node;
  const path = (key != null && live.isRendering() && live.identity?.withKey(place, key)) || place;
  const name = tagNameOf(node);
  if (name) return intrinsic(node, name, contentOf, path);
  const inPlace: ContentOf = (value) => placed(contentOf(value), path);
  if (tag !== Fragment && tag !== "") return component(node, inPlace);
  return fragment(inPlace("children" in props ? props.children : node.children));
}

/** Most elements hold one text and plain attributes, and there is nothing to work out for them. */
function isPlainLeaf({ tag, props, key, children }: JSXNode): boolean {
  const [text] = children;
  if (typeof text !== "string" && typeof text !== "number") return false;
  if (children.length > 1 || text !== props.children || key != null) return false;
  return (
    typeof tag === "string" && tag !== "" && !needsComponent(tag, props) && areHtml(tag, props)
  );
}

/** Returns the function that makes an element draw its children with `contentOf`. */
export function drawnBy(contentOf: ContentOf): <Value>(value: Value) => Value {
  function write(this: JSXNode, buffer: Buffer, path = ""): void {
    if (!path && isPlainLeaf(this))
      return void Object.getPrototypeOf(this).toStringToBuffer.call(this, buffer);
    const outer = keys;
    if (unkeyedRows.has(this)) keys += UNKEYED_ROW;
    else if (this.key !== undefined && this.key !== null) keys += `/${this.key}`;
    try {
      resolved(this, contentOf, path).toStringToBuffer(buffer);
    } finally {
      keys = outer;
    }
  }
  return (value) => {
    if (isElement(value)) value.toStringToBuffer = write;
    return value;
  };
}
