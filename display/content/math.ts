/** TeX as MathML, which browsers draw without a script. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { html } from "hono/html";

interface Temml {
  renderToString(tex: string, options: object): string;
}

const FORMULA =
  /(?<!\\)\$\$([^$]+(?:\$[^$]+)*?)\$\$|(?<!\\)\$((?:\\.|[^$\\])+)\$|\\\[(.+?)\\\]|\\\((.+?)\\\)|(\\begin\{([\w*]+)\}.*?\\end\{\6\})/gs;
/** Classes that only nudge a glyph, which is not worth a style sheet beside each formula. */
const NUDGES = /^(tml-display|tml-\w+-pad|(wbk|chr)-.*)$/;

const require = createRequire(import.meta.url);
let temmlCss: string | undefined;

/** The rules of Temml's style sheet that a formula needs, such as for alignment and \cancel. */
function stylesFor(math: string): string {
  const names = [...math.matchAll(/ class="([^"]*)"/g)].flatMap(([, all = ""]) => all.split(" "));
  const used = new Set(names.filter((name) => !NUDGES.test(name)));
  if (used.size === 0) return "";
  temmlCss ??= readFileSync(require.resolve("temml/dist/Temml-Local.css"), "utf8")
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/\s+/g, " ");
  const rules = temmlCss
    .replace(/([^{}]*)\{[^{}]*\}/g, (rule, selector: string) =>
      used.has(/\.([\w-]+)/.exec(selector)?.[1] ?? "") ? `math ${rule.trim()}` : "",
    )
    .replace(/@[^{}]*\{\s*\}/g, "")
    .trim();
  const counter = used.has("tml-eqn") ? "math:has(.tml-eqn){counter-reset:tmlEqnNo}" : "";
  return rules && `<style>${rules}${counter}</style>`;
}

/** A formula that Temml refuses is shown as it was written, with the reason. */
export function mathHtml(tex: string, displayMode: boolean, isTrusted = true): string {
  const temml = require("temml") as Temml;
  try {
    const limits = isTrusted ? {} : { maxSize: [20, 200] };
    const math = temml.renderToString(tex, { displayMode, throwOnError: true, ...limits });
    // A stranger's \label could take the id that a swap aims at, and \ref makes a link.
    const kept = isTrusted ? math : math.replace(/ (id|href)=("[^"]*"|'[^']*')(?=[^<>]*>)/g, "");
    // For places that show only text, where a fraction's parts would run together.
    const opening = String(html`<math alttext="${tex.trim().replace(/\s+/g, " ")}"`);
    return stylesFor(kept) + kept.replace("<math", () => opening);
  } catch (error) {
    const reason = String((error as Error).message).replace(/ at (position|end of input).*/s, "");
    const style = "color:var(--cellwire-error,#d32f2f)";
    return String(
      html`<span style="${style}"><code>${tex.trim()}</code> (${reason.trim()})</span>`,
    );
  }
}

/** Text with formulas between TeX's delimiters, as Jupyter's text/latex holds it. */
export function latexHtml(source: string): string {
  const text = (part: string): string => String(html`${part.replaceAll("\\$", "$")}`);
  let result = "";
  let position = 0;
  for (const match of source.matchAll(FORMULA)) {
    const [whole, dollars, inline, brackets, parentheses, environment] = match;
    const block = dollars ?? brackets ?? environment;
    result += text(source.slice(position, match.index));
    result += mathHtml(block ?? inline ?? parentheses ?? "", block !== undefined);
    position = match.index + whole.length;
  }
  return position === 0 ? mathHtml(source, true) : result + text(source.slice(position));
}
