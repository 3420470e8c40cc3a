import { html } from "hono/html";
import { findSession } from "../../cells/host.js";
import { andThen, type Maybe } from "../../display/maybe.js";
import { container, element, type Markup } from "../output/element.js";
import { problemHtml } from "../output/problem.js";
import { FALLBACK, WIDGET } from "../protocol/widgets.js";

/** Hidden for a moment, in which a page that has a kernel starts the module. */
const ABSENT = html`<div style="animation:cellwire-wait 4s;font-size:.85em;font-style:italic"><style>@keyframes cellwire-wait{from,to{visibility:hidden;height:0}}</style>This widget needs a kernel. Run its cell to see it.</div>`;

function buildProblem(problem: string): unknown {
  const [first, ...rest] = (findSession()?.redact?.(problem) ?? problem).split("\n");
  return problemHtml(`The widget could not be built. ${first}`, rest.join("\n"));
}

/** The browser draws in the last child, where no patch or morph reaches. */
export function widgetMarkup(
  id: string,
  fallback: unknown,
  problem: string | undefined,
): Maybe<Markup> {
  const mark = { [FALLBACK]: fallback === undefined ? "notice" : "content" };
  const content = typeof fallback === "function" ? fallback() : (fallback ?? ABSENT);
  return andThen(container("div", mark, content), (standIn) =>
    container("div", { [WIDGET]: id }, [
      container("div", {}, problem && buildProblem(problem)),
      standIn,
      element("div", { "hx-morph-skip-children": true }),
    ]),
  ) as Maybe<Markup>;
}
