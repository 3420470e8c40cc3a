/** A hue mixed with the text's own colour reads on light and dark, in any front end. */
function tint(hue: string): string {
  return `color:color-mix(in srgb,${hue} 62%,currentColor)`;
}

export function faint(percent: number): string {
  return `color-mix(in srgb,currentColor ${percent}%,transparent)`;
}

/** Without the last two classes, MathJax would typeset text between two dollar signs. */
export const ROOT_CLASS = "cellwire-repr tex2jax_ignore mathjax_ignore";

/** The style of single values, which the explorer shares. */
export const TOKEN_RULES: string[] = [
  ".cellwire-repr{font:var(--cellwire-code-font-size,13px)/1.5 var(--cellwire-code-font-family,menlo,consolas,monospace);text-align:left;overflow-wrap:anywhere}",
  "div.cellwire-repr{overflow-x:auto}",
  `.repr-string,.repr-regexp{${tint("#16a34a")};white-space:pre-wrap}`,
  `.repr-number,.repr-bigint,.repr-boolean{${tint("#2f7bff")}}`,
  `.repr-date,.repr-symbol,.repr-function{${tint("#b04df0")}}`,
  `.repr-error{${tint("#f03e3e")};white-space:pre-wrap}`,
  `.repr-null,.repr-undefined,.repr-note,.repr-index{color:${faint(72)}}`,
  ".repr-label{font-weight:600}",
  `.repr-reference{padding:0 .4em;border-radius:.6em;background:#e5a00d44;white-space:nowrap}`,
  ".cellwire-repr summary{cursor:pointer}",
  ".cellwire-repr pre.repr-text{margin:0;padding:0;font:inherit;color:inherit;background:none;white-space:pre-wrap}",
];

const CONTAINER_RULES = [
  `.cellwire-repr .repr-fold>:is(.repr-rows,.repr-flow){margin:0 0 2px .3em;padding:0 0 0 1em;border-left:1px solid ${faint(25)}}`,
  ".repr-rows{display:grid;grid-template-columns:fit-content(24em) minmax(14em,1fr);gap:0 1ch}",
  ".repr-rows>li{display:contents}",
  ".repr-rows>li>:first-child{overflow-wrap:break-word}",
  ".repr-rows>li>:empty{display:none}",
  ".repr-rows>li>:empty+*{grid-column:1/-1}",
];

export const STYLE = `<style>${[...TOKEN_RULES, ...CONTAINER_RULES].join("")}</style>`;
