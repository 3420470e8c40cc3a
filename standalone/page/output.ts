/** One output as HTML. */

import type { RichOutput } from "../../cells/host.js";
import { bundleHtml, isOnlyText } from "../../display/content/bundle-html.js";
import type { StoredOutput } from "../../notebook/outputs.js";
import { escapeHtml } from "../../widget/output/edit-html.js";
import { ansiHtml, overwritten } from "./ansi.js";
import { closeTags } from "./close-tags.js";

const DRAWN_AS_CONTENT =
  /^(text\/(html|markdown|latex|plain)|image\/(svg\+xml|png|jpeg|gif|webp|bmp))$/;

/** The parser drops a line break that begins a `<pre>`, so each gets one to drop. */
function consoleHtml(kind: string, text: string): string {
  const content = ansiHtml(overwritten(text).replace(/\r$/, ""));
  return `<pre class="cellwire-${kind}">\n${content}</pre>`;
}

/** As in Jupyter, a script finds its output as `element`. */
function scriptHtml(source: string): string {
  const quoted = JSON.stringify(source).replaceAll("<", "\\u003c");
  return `<script>new Function("element",${quoted})(document.currentScript.parentElement)</script>`;
}

function pdfHtml(base64: string): string {
  const url = escapeHtml(`data:application/pdf;base64,${base64}`);
  return `<object class="cellwire-pdf" data="${url}"><a href="${url}" download>Download the PDF</a></object>`;
}

/** Of a type that nothing here draws, such as a scrap's, no data reaches the page. */
function richHtml({ data: all, metadata }: RichOutput): string {
  const data = Object.fromEntries(
    Object.entries(all).filter(([type]) => DRAWN_AS_CONTENT.test(type)),
  );
  if (!isOnlyText({ data })) return closeTags(bundleHtml({ data, metadata }));
  const script = all["application/javascript"] ?? all["text/javascript"];
  if (typeof script === "string") return scriptHtml(script);
  if (typeof all["application/pdf"] === "string") return pdfHtml(all["application/pdf"]);
  if ("application/json" in all)
    return consoleHtml("json", JSON.stringify(all["application/json"], null, 2));
  return "text/plain" in all ? consoleHtml("text", String(all["text/plain"])) : "";
}

/** Empty for an output with nothing to show. */
export function outputHtml(output: StoredOutput): string {
  if (output.type === "stream") return consoleHtml(output.name, output.text);
  if (output.type !== "error") return richHtml(output);
  const { ename, evalue, traceback } = output;
  return consoleHtml("failure", traceback.join("\n") || `${ename}: ${evalue}`);
}
