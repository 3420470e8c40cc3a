import { FALLBACK_SCRIPT, HELD_TYPE, isExecutable } from "../protocol/scripts.js";
import { applyEdits, openingTag, tagsOf } from "./edit-html.js";

/** Leaves an output's scripts for the runtime to run, once it has loaded the kernel's libraries. */
export function holdScripts(html: string): string {
  if (!/<script[\s>/]/i.test(html)) return html;
  let templateEnd = 0;
  const edits = tagsOf(html).flatMap(({ name, attributes, start, contentStart, contentEnd }) => {
    // What a template holds runs only when the user's code puts it in the page.
    if (name === "template") templateEnd = Math.max(templateEnd, contentEnd);
    if (name !== "script" || start < templateEnd || !isExecutable(attributes.type)) return [];
    const type = HELD_TYPE + (attributes.type ?? "");
    return [{ start, end: contentStart, text: openingTag(name, { ...attributes, type }) }];
  });
  return edits.length > 0 ? applyEdits(html, edits) + FALLBACK_SCRIPT : html;
}

/** For an output's HTML that becomes part of another, which holds its scripts or is live already. */
export function releaseScripts(html: string): string {
  if (!html.includes(FALLBACK_SCRIPT)) return html;
  return html.replace(FALLBACK_SCRIPT, "").replaceAll(` type="${HELD_TYPE}`, ' type="');
}
