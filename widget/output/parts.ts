/** Turns a kernel's outputs into what an Output's HTML is made of. */
import { stripVTControlCharacters } from "node:util";
import { raw } from "hono/html";
import type { ErrorReport, RichOutput } from "../../host.js";
import { findView } from "../component/registry.js";
import { BUNDLE, NOTICE_CLASS, OUTPUT, VIEW } from "../protocol/markup.js";
import { tagsOf } from "./edit-html.js";
import { element } from "./element.js";
import { problemHtml } from "./problem.js";

const IMAGE_TYPES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"];

/** Components become themselves again, so that they stay alive and are never drawn as they were. */
function liveParts(html: string): unknown[] {
  if (!html.includes(VIEW) && !html.includes(OUTPUT)) return [raw(html)];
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
  return [...parts, raw(html.slice(position, root?.contentEnd))];
}

export function richParts({ data, metadata }: Pick<RichOutput, "data" | "metadata">): unknown[] {
  const { "text/html": html, "text/plain": text = "" } = data;
  if (typeof html === "string") return [raw("<div>"), liveParts(html), raw("</div>")];
  const plain = stripVTControlCharacters(String(text));
  const type = IMAGE_TYPES.find((image) => typeof data[image] === "string");
  if (type) {
    const content = data[type] as string;
    const base64 = type === "image/svg+xml" ? Buffer.from(content).toString("base64") : content;
    const { width, height } = Object(metadata[type]);
    return [element("img", { src: `data:${type};base64,${base64}`, alt: plain, width, height })];
  }
  const fallback = element("pre", {}, plain);
  if (Object.keys(data).every((name) => name === "text/plain")) return [fallback];
  // Markdown, LaTeX, JSON and the like are drawn by JupyterLab's own renderers.
  const attributes = {
    [BUNDLE]: JSON.stringify({ data, metadata }),
    "hx-morph-skip-children": true,
  };
  return [element("div", attributes, fallback)];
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
