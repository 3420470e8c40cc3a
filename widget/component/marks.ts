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
