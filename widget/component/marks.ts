/** Marks a component's HTML so that it is still one piece after the browser's parser has had it. */
import { rangeEnd, VERSION, VIEW, WRAPPER_STYLE } from "../protocol/markup.js";

/** Content that may stand in a table, a select or an SVG, where a wrapper would be expelled. */
const BOUND_TO_PARENT = new RegExp(
  `^(?:\\s+(?!\\s)|<template ${VIEW}[^>]*></template>|<!--/\\w+-->)*` +
    "($|<(t[rdh]|tbody|thead|tfoot|col|colgroup|caption|option|optgroup|" +
    "g|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|image|use|defs|stop)[\\s/>])",
  "i",
);
/** These tags end an open paragraph, and every inline element in it. */
const BLOCK = new RegExp(
  "<(div|p|h[1-6r]|[uod]l|li|pre|table|form|fieldset|details|dialog|figure|blockquote|" +
    "section|article|aside|header|footer|main|nav|menu|address)[\\s/>]",
  "i",
);
const ENDED_BY_BLOCK = /^(p|span|label|a|b|i|u|s|em|strong|small|code|mark|output)$/;
const VOID = /^(area|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i;

/** `root` is the tag of the content's one element, which as a rule carries the marks itself. */
export function withMarks(
  content: string,
  root: string | undefined,
  id: string,
  version: number,
): string {
  const marks = `${VIEW}="${id}" ${VERSION}="${version}"`;
  const wrapIn = (tag: string): string =>
    `<${tag} ${marks} style="${WRAPPER_STYLE}">${content}</${tag}>`;
  if (root) {
    const rest = content.slice(root.length + 1);
    return ENDED_BY_BLOCK.test(root) && BLOCK.test(rest)
      ? wrapIn("div")
      : `<${root} ${marks}${rest}`;
  }
  if (BOUND_TO_PARENT.test(content))
    return `<template ${marks}></template>${content}<!--${rangeEnd(id)}-->`;
  return wrapIn(BLOCK.test(content) ? "div" : "span");
}

/** A first render has yet to finish. */
export function emptyStub(id: string, attributes = ""): string {
  return `<template ${VIEW}="${id}" ${VERSION}="0"${attributes}></template><!--${rangeEnd(id)}-->`;
}

/**
 * What stands for a component in its parent's render: empty, but alike to the parser and to
 * `withMarks`. `marked` is the component's own render.
 */
export function stubOf(marked: string, id: string, attributes: string): string {
  const tag = marked.slice(1, marked.indexOf(` ${VIEW}`));
  const opening = `<${tag} ${VIEW}="${id}" ${VERSION}="0"${attributes}>`;
  const block = BLOCK.test(marked) ? "<!--<div>-->" : "";
  if (VOID.test(tag)) return opening;
  const end = `<!--${rangeEnd(id)}-->`;
  if (!marked.endsWith(end)) return `${opening}${block}</${tag}>`;
  const first = BOUND_TO_PARENT.exec(marked)?.[2];
  const sample = !first ? "" : VOID.test(first) ? `<${first}>` : `<${first}>${block}</${first}>`;
  return `${opening}</template>${sample}${end}`;
}
