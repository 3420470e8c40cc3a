/** Turns a kernel's outputs into what an Output's HTML is made of. */
import { stripVTControlCharacters } from "node:util";
import { raw } from "hono/html";
import type { ErrorReport, RichOutput } from "../../cells/host.js";
import { bundleHtml } from "../../display/content/bundle-html.js";
import { findView } from "../component/registry.js";
import { NOTICE_CLASS, OUTPUT, VIEW } from "../protocol/markup.js";
import { tagsOf } from "./edit-html.js";
import { element } from "./element.js";
import { releaseScripts } from "./hold-scripts.js";
import { problemHtml } from "./problem.js";

/** Components become themselves again, so that they stay alive and are never drawn as they were. */
export function liveParts(given: string): unknown[] | undefined {
  const html = releaseScripts(given);
  if (!html.includes(VIEW) && !html.includes(OUTPUT)) return undefined;
  const tags = tagsOf(html);
  // A display's update comes as a whole output, which cannot stand inside another.
  const root = tags[0] && OUTPUT in tags[0].attributes ? tags[0] : undefined;
  const parts: unknown[] = [];
  let position = root?.contentStart ?? 0;
  for (const { attributes, start, end } of tags) {
    const owner = findView(attributes[VIEW] ?? "")?.owner;
    if (start < position || !(owner || attributes.class === NOTICE_CLASS)) continue;
    parts.push(raw(html.slice(position, start)), owner);
    position = end;
  }
  if (position === 0) return undefined;
  return [...parts, raw(html.slice(position, root?.contentEnd))];
}

/** One of an Output's items, on a line of its own. */
export function richParts(output: Pick<RichOutput, "data" | "metadata">): unknown[] {
  const html = bundleHtml(output);
  const parts = liveParts(html) ?? [raw(html)];
  return "text/html" in output.data ? [raw("<div>"), parts, raw("</div>")] : parts;
}

export function errorParts({ ename, evalue, traceback }: ErrorReport): unknown[] {
  return [problemHtml(`${ename}: ${evalue}`, stripVTControlCharacters(traceback.join("\n")))];
}

/** As in a terminal, a carriage return starts its line again. */
export function streamPart(name: string, text: string): unknown {
  const lines = stripVTControlCharacters(text).replace(/\n$/, "").split("\n");
  const shown = lines.map((line) => line.split("\r").findLast((piece) => piece !== "") ?? "");
  // The parser drops a line break that comes first.
  const content = shown.join("\n").replace(/^\n/, "\n\n");
  return element("pre", { class: name === "stderr" && "cw-stderr" }, content);
}
