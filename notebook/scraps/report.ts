/** Renders a collection as one output. Styles are inline, and colours come from the theme. */
import { html, raw } from "hono/html";
import type { MimeBundle } from "../../cells/host.js";
import type { Problem } from "../file.js";
import type { Scrap, ScrapDisplay } from "./format.js";
import { summarize, summarizeValue } from "./summary.js";

const MAX_NOTEBOOKS = 100;
const IMAGES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"];
const CELL = "text-align:left;vertical-align:top;max-width:none";

/** Shows as HTML in a notebook. `String(report)` is the same as plain text. */
export interface Report {
  toString(): string;
}

/** The fields of a notebook that a report needs. */
interface Recorded {
  readonly scraps: ReadonlyMap<string, Scrap>;
  readonly parameters: Record<string, unknown>;
}

function showDisplay({ data, metadata }: ScrapDisplay, name: string): unknown {
  const has = (type: string): boolean => typeof data[type] === "string";
  if (has("text/html")) return raw(data["text/html"]);
  const image = IMAGES.find(has);
  if (image) {
    const content = data[image] as string;
    const base64 = image === "image/svg+xml" ? Buffer.from(content).toString("base64") : content;
    const { width } = Object(metadata[image]);
    const size = typeof width === "number" ? html` width="${width}"` : "";
    return html`<img alt="${name}" src="data:${image};base64,${base64.replace(/\s/g, "")}"${size}>`;
  }
  const text = ["text/markdown", "text/latex", "text/plain"].find(has);
  return html`<pre style="margin:0">${text ? data[text] : `(${Object.keys(data).join(", ")})`}</pre>`;
}

function showScrap(scrap: Scrap): unknown {
  const value = scrap.display ? showDisplay(scrap.display, scrap.name) : summarize(scrap);
  return html`<tr><th scope="row" style="${CELL}">${scrap.name}</th><td style="${CELL}">${value}</td></tr>`;
}

export function reportOf(
  notebooks: Map<string, Recorded>,
  problems: Problem[],
  names: Set<string> | undefined,
): Report {
  const lines: string[] = [];
  const parts: unknown[] = [];
  function say(text: string): void {
    lines.push(text);
    parts.push(html`<p>${text}</p>`);
  }
  for (const { message } of problems.slice(0, MAX_NOTEBOOKS)) say(message);
  if (problems.length > MAX_NOTEBOOKS) say(`And ${problems.length - MAX_NOTEBOOKS} more problems.`);
  for (const [key, notebook] of [...notebooks].slice(0, MAX_NOTEBOOKS)) {
    const scraps = [...notebook.scraps.values()].filter(({ name }) => names?.has(name) ?? true);
    const parameters = Object.entries(notebook.parameters);
    lines.push(key);
    parts.push(html`<h4>${key}</h4>`);
    if (parameters.length > 0) {
      say(parameters.map(([name, value]) => `${name} = ${summarizeValue(value)}`).join(", "));
    }
    for (const scrap of scraps) lines.push(`  ${scrap.name}: ${summarize(scrap)}`);
    if (scraps.length === 0) say("No scraps.");
    else
      parts.push(
        html`<table style="margin-left:0"><tbody>${scraps.map(showScrap)}</tbody></table>`,
      );
  }
  if (notebooks.size === 0) say("No notebooks.");
  if (notebooks.size > MAX_NOTEBOOKS) {
    say(
      `And ${notebooks.size - MAX_NOTEBOOKS} more notebooks. Use filter() or table() to see them.`,
    );
  }
  const text = lines.join("\n");
  const bundle: MimeBundle = {
    "text/html": String(html`<div class="tex2jax_ignore">${parts}</div>`),
    "text/plain": text,
  };
  return { toString: () => text, [Symbol.for("Jupyter.display")]: () => bundle };
}
