/** The functions that compiled JSX calls. Their elements are Hono's. */
import { jsx as honoElement } from "hono/jsx/jsx-runtime";
import { warnOfFailure } from "../warn.js";
import { adopt } from "./content.js";
import { isElement, markSiblings } from "./elements.js";
import type { JSX } from "./jsx-types.js";
import { live, type Props } from "./live.js";

type Tag = JSX.ElementType;

export function jsx(tag: Tag, given: Props, key?: unknown): JSX.Element {
  let props = given ?? {};
  // As it is made, not as it is written: a layout also writes JSX that no render will change.
  if (tag === "form" || tag === "input" || tag === "option")
    props = live.identity?.controlledProps(tag, props, live.isRendering()) ?? props;
  const node = honoElement(tag, props, key as string);
  if (isElement(node)) return adopt(node) as unknown as JSX.Element;
  warnOfFailure(
    "Drawing values and handlers in JSX",
    "this version of Hono writes JSX in another way",
  );
  return node;
}

/** For an element with several children. */
export function jsxs(tag: Tag, props: Props, key?: unknown): JSX.Element {
  markSiblings(props.children);
  return jsx(tag, props, key);
}

export function jsxDEV(tag: Tag, props: Props, key?: unknown, hasSeveral = false): JSX.Element {
  return (hasSeveral ? jsxs : jsx)(tag, props, key);
}

/** Compilers call this in the place of `jsx` where a `key` follows spread props. */
export function createElement(tag: Tag, given: Props | null, ...children: unknown[]): JSX.Element {
  const { key, ...props } = given ?? {};
  if (children.length > 1) return jsxs(tag, { ...props, children }, key);
  return jsx(tag, children.length === 1 ? { ...props, children: children[0] } : props, key);
}
