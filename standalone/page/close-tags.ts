import { tagsOf } from "../../widget/output/edit-html.js";

/** Elements that hold nothing. `</p>` and `</br>` would make new ones. */
const NEEDS_NO_END = /^(p|br|hr|img|input|meta|link|source|track|wbr|col|area|base|embed)$/;

/**
 * Ends what HTML leaves open. Jupyter parses each output alone, but in one document an unclosed
 * table, text area or comment would swallow the rest of the page. The parser ignores a spare end tag.
 */
export function closeTags(given: string): string {
  let html = given;
  if (html.lastIndexOf("<!--") > html.lastIndexOf("-->")) html += "-->";
  // A tag that was cut short is dropped by a parser of fragments too.
  const cut = html.slice(html.lastIndexOf(">") + 1).search(/<[a-z/]/i);
  if (cut >= 0) html = html.slice(0, html.lastIndexOf(">") + 1 + cut);
  const open = tagsOf(html).filter(
    ({ name, start, contentStart, contentEnd, end }) =>
      end === contentEnd &&
      !NEEDS_NO_END.test(name) &&
      !html.slice(start, contentStart).endsWith("/>"),
  );
  return open.reduceRight((closed, { name }) => `${closed}</${name}>`, html);
}
