import { NOTICE_CLASS } from "../../widget/protocol/markup.js";
import { MARKDOWN_STYLES } from "./markdown-styles.js";

/** Plain buttons get a look that any rule of the user's overrides: front ends leave them half styled. */
export const STYLES = `
cellwire-error {
  display: block;
  flex-basis: 100%;
  margin: 4px 0;
  padding: 4px 8px;
  border-left: 3px solid var(--cellwire-error, #d32f2f);
  background: var(--cellwire-error-background, #fdd);
  color: var(--cellwire-text, #000);
  text-align: left;
  overflow-wrap: anywhere;
}
:where(.cellwire) button:where(:not([class]), [class^="htmx-"], [class=""]) {
  padding: 3px 10px;
  border: 1px solid var(--cellwire-border, #bbb);
  background: var(--cellwire-button, #eee);
}
cellwire-error summary { cursor: pointer }
.cellwire cellwire-error details > pre { margin: 4px 0; background: none; white-space: pre-wrap }
.${NOTICE_CLASS} { font-size: .85em; font-style: italic }
.cellwire:has(> .${NOTICE_CLASS}[role]) > :not(.${NOTICE_CLASS}, cellwire-error) { opacity: .6 }
.cellwire { color-scheme: var(--cellwire-color-scheme, light) }
${MARKDOWN_STYLES}`;
